//! Words that start on a cache line, so that no vector straddles two.

use std::ops::{Deref, DerefMut, Range};

const LINE_BYTES: usize = 64;

pub(super) struct AlignedWords {
    storage: Vec<u64>,
    used: Range<usize>,
}

impl AlignedWords {
    pub fn zeroed(count: usize) -> Self {
        let storage = vec![0; count + LINE_BYTES / 8];
        let start = storage.as_ptr().addr().wrapping_neg() % LINE_BYTES / 8;
        Self { storage, used: start..start + count }
    }
}

impl Deref for AlignedWords {
    type Target = [u64];

    #[inline]
    fn deref(&self) -> &[u64] {
        &self.storage[self.used.clone()]
    }
}

impl DerefMut for AlignedWords {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u64] {
        &mut self.storage[self.used.clone()]
    }
}
