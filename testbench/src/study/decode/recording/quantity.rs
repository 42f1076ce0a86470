//! Numbers and units as instruments write them.

/// A finite number in seconds, volts or hertz, perhaps with a decimal comma or a unit: `-1,5e-3`, `2 ns`, `24 MHz`.
pub(super) fn quantity(text: &str) -> Option<f64> {
    let spelled = || {
        let text = text.replace(',', ".").replace('\u{2212}', "-");
        let digits = text.trim_end_matches(|character: char| character.is_alphabetic() || character == '/');
        let unit = &text[digits.len()..];
        let scale = if unit.is_empty() { 1.0 } else { seconds(unit).or(volts(unit)).or(hertz(unit))? };
        Some(digits.trim().parse::<f64>().ok()? * scale)
    };
    text.parse().ok().or_else(spelled).filter(|number| number.is_finite())
}

/// A sample. One that is off the scale is infinite.
pub(super) fn level(text: &str) -> Option<f64> {
    // What SCPI instruments write for infinity.
    const OVERFLOW: f64 = 9.9e37;
    if let Some(number) = quantity(text) {
        return Some(if number.abs() < OVERFLOW { number } else { f64::INFINITY.copysign(number) });
    }
    let (sign, word) = text.strip_prefix(['-', '\u{2212}']).map_or((1.0, text), |word| (-1.0, word));
    let word = word.trim_start_matches('+').trim_end_matches('0');
    ["inf", "infinity", "∞", "1.#inf"]
        .iter()
        .any(|known| word.eq_ignore_ascii_case(known))
        .then_some(sign * f64::INFINITY)
}

/// Whether it is what instruments write for a sample that is missing.
pub(super) fn is_missing(text: &str) -> bool {
    ["", "-", "nan", "-nan", "n/a", "9.91e37", "9.91e+37"].iter().any(|word| text.eq_ignore_ascii_case(word))
}

/// The radix that a heading names.
pub(super) fn radix_called(name: &str) -> Option<u32> {
    match name.to_lowercase().as_str() {
        "hex" => Some(16),
        "dec" | "unsigned" | "signed" => Some(10),
        "octal" => Some(8),
        "bin" | "binary" => Some(2),
        _ => None,
    }
}

/// The radix of a word that shows it: `0x1F`, `0b0001 1111`.
pub(super) fn radix_of(text: &str) -> Option<u32> {
    let radix = [("0x", 16), ("0b", 2)].into_iter().find(|(prefix, _)| text.starts_with(prefix))?.1;
    word(text, radix).map(|_| radix)
}

/// The low bits of a word.
pub(super) fn word(text: &str, radix: u32) -> Option<u128> {
    let (is_negative, digits) = text.strip_prefix('-').map_or((false, text), |digits| (true, digits));
    let digits = digits.strip_prefix(if radix == 2 { "0b" } else { "0x" }).unwrap_or(digits);
    let append =
        |word: u128, digit: char| Some(word.wrapping_mul(radix.into()).wrapping_add(digit.to_digit(radix)?.into()));
    let word = digits.chars().filter(|&digit| digit != ' ').try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(if is_negative { word.wrapping_neg() } else { word })
}

/// A plain decimal as its whole part and its fraction, which together have more digits than an `f64`.
pub(super) fn exact(text: &str) -> Option<(i128, f64)> {
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let is_plain = whole.bytes().chain(fraction.bytes()).all(|digit| digit.is_ascii_digit());
    is_plain.then(|| Some((whole.parse().ok()?, format!("0.{fraction}").parse().ok()?)))?
}

/// A time of ISO 8601, with or without its day, as whole seconds and a fraction. Only differences mean anything, so
/// the zone is passed over.
pub(super) fn date(text: &str) -> Option<(i128, f64)> {
    let (day, time) = text.split_once(['T', ' ']).map_or((None, text), |(day, time)| (Some(day), time));
    let (hours, rest) = time.split(['Z', '+', '-', ' ']).next()?.split_once(':')?;
    let (minutes, rest) = rest.split_once(':')?;
    let number = |text: &str| text.parse::<u16>().ok().map(i128::from);
    let days = match day.map(|day| day.split(['-', '/']).map(number).collect::<Vec<_>>()).as_deref() {
        None => 0,
        Some(&[Some(year @ 1000..), Some(month), Some(day)]) => {
            // In a year that begins with March, the leap day comes last.
            let (year, month) = if month < 3 { (year - 1, month + 9) } else { (year, month - 3) };
            365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 + day
        }
        Some(_) => return None,
    };
    let (whole, fraction) = exact(rest).filter(|(whole, _)| *whole <= 60)?;
    Some((((days * 24 + number(hours)?) * 60 + number(minutes)?) * 60 + whole, fraction))
}

/// Whether times lie whole samples apart at this rate.
pub(super) fn fits_rate(times_s: &[f64], rate: f64) -> bool {
    let mut samples = times_s.windows(2).map(|pair| (pair[1] - pair[0]) * rate);
    samples.all(|samples| samples == 0.0 || (samples - samples.round().max(1.0)).abs() < 0.1)
}

/// The seconds in a unit of time.
pub(super) fn seconds(unit: &str) -> Option<f64> {
    scale(&unit.to_lowercase(), &["seconds", "second", "sec", "s"])
}

/// The volts in a unit of voltage.
pub(super) fn volts(unit: &str) -> Option<f64> {
    scale(&unit.to_lowercase(), &["volts", "volt", "v"])
}

fn hertz(unit: &str) -> Option<f64> {
    let unit = unit.to_lowercase();
    let multiple = match ["hz", "sa/s", "s/s", "sps"].iter().find_map(|name| unit.strip_suffix(name))? {
        "" => 1.0,
        "k" => 1e3,
        "m" => 1e6,
        "g" => 1e9,
        _ => return None,
    };
    Some(multiple)
}

fn scale(unit: &str, names: &[&str]) -> Option<f64> {
    Some(match names.iter().find_map(|name| unit.strip_suffix(name))? {
        "" => 1.0,
        "m" | "milli" => 1e-3,
        "u" | "\u{b5}" | "\u{3bc}" | "micro" => 1e-6,
        "n" | "nano" => 1e-9,
        "p" | "pico" => 1e-12,
        "f" => 1e-15,
        _ => return None,
    })
}
