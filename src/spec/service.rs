//! What a host asks for one frame, in a build with `cam.frame_service`.

/// The service of one frame. With `cam.frame_service`, a host writes its [bytes](Self::bytes) before each frame.
///
/// The default, which is four zeros, is the service of a build without that option.
///
/// ```
/// let mut service = csma_cam::Service::default();
/// (service.no_answer, service.lifetime_bits) = (true, Some(4000));
/// assert_eq!(service.bytes(), [0xC0, 250, 0, 0]);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Service {
    /// No receiver is to answer, so status 0 means only that the frame went out.
    pub no_answer: bool,
    /// Tries before the frame fails, up to [`Self::MOST_ATTEMPTS`]; 0 for as many as the build gives.
    pub attempts: u8,
    /// No attempt starts later than so many bit times after the frame's first byte was written. It is rounded down to
    /// [`Self::LIFETIME_UNIT_BITS`], and is at most [`Self::LONGEST_LIFETIME_BITS`].
    pub lifetime_bits: Option<u64>,
}

impl Service {
    /// The bytes that a service takes on the stream and in the transmit buffer.
    pub const BYTES: usize = 4;
    /// The most attempts that a frame can ask for.
    pub const MOST_ATTEMPTS: u8 = 63;
    /// The unit in which a lifetime is counted.
    pub const LIFETIME_UNIT_BITS: u64 = 16;
    /// Half of the time in which the 24-bit clock of the lifetimes comes round.
    pub const LONGEST_LIFETIME_BITS: u64 = ((1 << 23) - 1) * Self::LIFETIME_UNIT_BITS;

    /// The flags of the first byte, above the attempts.
    pub(crate) const EXPIRES_BIT: u64 = 6;
    pub(crate) const NO_ANSWER_BIT: u64 = 7;

    /// What the host writes. A value beyond its limit becomes that limit.
    pub fn bytes(&self) -> [u8; Self::BYTES] {
        let units = self.lifetime_bits.unwrap_or(0).min(Self::LONGEST_LIFETIME_BITS) / Self::LIFETIME_UNIT_BITS;
        let flags = u32::from(self.lifetime_bits.is_some()) << Self::EXPIRES_BIT
            | u32::from(self.no_answer) << Self::NO_ANSWER_BIT;
        (u32::from(self.attempts.min(Self::MOST_ATTEMPTS)) | flags | (units as u32) << 8).to_le_bytes()
    }
}
