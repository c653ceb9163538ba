//! Fast number formatting, which builds a line from fixed-size copies and table look-ups. Without this and `bed6_rows`
//! in `write/format/bed.rs`, the quickest search takes 1.1 to 1.15 times as long.

const EIGHT_DIGITS: usize = 100_000_000;

/// The digits of each number below 100.
const TWO_DIGITS: [[u8; 2]; 100] = {
    let (mut all, mut number) = ([[0; 2]; 100], 0);
    while number < 100 {
        all[number as usize] = if number < 10 { [b'0' + number, 0] } else { [b'0' + number / 10, b'0' + number % 10] };
        number += 1;
    }
    all
};

/// The four digits of each number below 10,000, with leading zeros.
static FOUR_DIGITS: [[u8; 4]; 10_000] = {
    let (mut all, mut number) = ([[0; 4]; 10_000], 0);
    while number < 10_000 {
        all[number] = ((eight_digits(number) >> 32) as u32 | u32::from_le_bytes([b'0'; 4])).to_le_bytes();
        number += 1;
    }
    all
};

/// Caches all but the last four digits of the previous coordinate. In sorted output the next one usually shares them.
pub(crate) struct CoordinatePrefix {
    value: usize,
    digits: [u8; 8],
    len: u8,
}

impl Default for CoordinatePrefix {
    fn default() -> Self {
        Self { value: 10_000, digits: *b"1       ", len: 1 }
    }
}

/// The buffer size for a [`Line`]: any `u8` offset, plus room for one 8-byte copy.
pub(crate) const LINE_BUFFER_BYTES: usize = 256 + 8;

/// Builds up to 255 bytes of text in a borrowed buffer. Bytes past the end of the text may be overwritten too.
pub(crate) struct Line<'a> {
    bytes: &'a mut [u8; LINE_BUFFER_BYTES],
    len: u8,
}

impl Line<'_> {
    /// Lets `fill` write a line at the start of `buffer`, and returns the line's length in bytes.
    #[inline(always)]
    pub fn write(buffer: &mut [u8], fill: impl FnOnce(&mut Line)) -> usize {
        let mut line = Line { bytes: buffer.first_chunk_mut().expect("the caller has made room"), len: 0 };
        fill(&mut line);
        line.len.into()
    }

    pub fn append(out: &mut Vec<u8>, fill: impl FnOnce(&mut Line)) {
        let mut buffer = [0; LINE_BUFFER_BYTES];
        let len = Self::write(&mut buffer, fill);
        out.extend_from_slice(&buffer[..len]);
    }

    /// Appends up to eight bytes.
    #[inline(always)]
    pub fn push<const LEN: usize>(&mut self, bytes: [u8; LEN]) {
        self.push_first(bytes, LEN as u8);
    }

    #[inline(always)]
    fn push_first<const LEN: usize>(&mut self, bytes: [u8; LEN], count: u8) {
        self.bytes[usize::from(self.len)..][..LEN].copy_from_slice(&bytes);
        self.len += count;
    }

    #[inline(always)]
    pub fn push_number(&mut self, number: usize) {
        if number < 100 {
            return self.push_first(TWO_DIGITS[number], 1 + u8::from(number >= 10));
        }
        cold_path();
        if number < EIGHT_DIGITS {
            return self.push_digits(number, false);
        }
        let prefix = number / EIGHT_DIGITS;
        if prefix >= EIGHT_DIGITS {
            self.push_digits(prefix / EIGHT_DIGITS, false);
        }
        self.push_digits(prefix % EIGHT_DIGITS, prefix >= EIGHT_DIGITS);
        self.push_digits(number % EIGHT_DIGITS, true);
    }

    #[inline(always)]
    pub fn push_coordinate(&mut self, number: usize, prefix: &mut CoordinatePrefix) {
        if number.wrapping_sub(prefix.value) >= 10_000 {
            cold_path();
            if !(1..EIGHT_DIGITS).contains(&(number / 10_000)) {
                return self.push_number(number);
            }
            let digits = eight_digits(number / 10_000);
            let zeros = digits.trailing_zeros() as u8 / 8;
            *prefix =
                CoordinatePrefix { value: number / 10_000 * 10_000, digits: as_text(digits, zeros), len: 8 - zeros };
        }
        self.push_first(prefix.digits, prefix.len);
        self.push(FOUR_DIGITS[number - prefix.value]);
    }

    #[inline(always)]
    fn push_digits(&mut self, number: usize, keeps_zeros: bool) {
        let digits = eight_digits(number);
        let zeros = if keeps_zeros { 0 } else { digits.trailing_zeros() as u8 / 8 };
        self.push_first(as_text(digits, zeros), 8 - zeros);
    }
}

/// Appends `number` in decimal, followed by `separator`.
pub(crate) fn push_number(out: &mut Vec<u8>, number: usize, separator: u8) {
    if number < EIGHT_DIGITS {
        let digits = eight_digits(number);
        let zeros = (digits.trailing_zeros() as usize / 8).min(7);
        out.extend_from_slice(&as_text(digits, zeros as u8));
        out.truncate(out.len() - zeros);
    } else {
        Line::append(out, |line| line.push_number(number));
    }
    out.push(separator);
}

/// Appends `value` rounded to two decimal places, of which it shows `decimals`.
pub(crate) fn push_decimal(out: &mut Vec<u8>, value: f64, decimals: usize) {
    let hundredths = (100.0 * value.abs()).round() as usize;
    out.extend((value < 0.0).then_some(b'-'));
    push_number(out, hundredths / 100, b'.');
    out.extend([hundredths / 10 % 10, hundredths % 10].map(|digit| b'0' + digit as u8));
    out.truncate(out.len() + decimals - 2);
}

/// Formats a value already rounded to two significant digits, with an exponent if below 0.001 or at least 1e6.
pub(crate) fn scientific(value: f64) -> String {
    if value == 0.0 || (0.001..1e6).contains(&value) { format!("{value:?}") } else { format!("{value:.1e}") }
}

/// Calling this marks a branch as unlikely, so the compiler moves it off the hot path.
#[cold]
fn cold_path() {}

#[inline(always)]
fn as_text(digits: u64, skipped: u8) -> [u8; 8] {
    ((digits | u64::from_le_bytes([b'0'; 8])) >> (8 * skipped)).to_le_bytes()
}

/// The eight decimal digits of `number`, one per byte, with the most significant in the lowest byte. Splits it into
/// groups of 4, 2 and then 1 digits, dividing all groups at once by a multiplication and a shift.
#[inline(always)]
const fn eight_digits(number: usize) -> u64 {
    let halves = (number / 10_000) as u64 | ((number % 10_000) as u64) << 32;
    let hundreds = (halves * 10_486) >> 20 & 0x7f_0000_007f;
    let quarters = hundreds | (halves - hundreds * 100) << 16;
    let tens = (quarters * 103) >> 10 & 0xf_000f_000f_000f;
    tens | (quarters - tens * 10) << 8
}

#[cfg(test)]
mod tests {
    #[test]
    fn equals_the_standard_library() {
        let mut prefix = super::CoordinatePrefix::default();
        let around_powers =
            (0..=usize::MAX.ilog10()).flat_map(|power| (0..3).map(move |step| 10usize.pow(power) + step - 1));
        for number in (0..10_000).flat_map(|half| [half, half * 10_001]).chain(around_powers).chain([usize::MAX]) {
            let mut out = b"x".to_vec();
            super::push_number(&mut out, number, b';');
            super::Line::append(&mut out, |line| line.push_coordinate(number, &mut prefix));
            assert_eq!(out, format!("x{number};{number}").as_bytes());
        }
    }
}
