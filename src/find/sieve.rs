//! A bit for each hash that a table of words may hold. Where the table is too large for the cache this still fits, and turns
//! most lookups away.

/// About one absent hash in this many passes, or twice as many just before the sieve starts again.
const BITS_PER_WORD: usize = 8;

pub(super) struct Sieve {
    bits: Vec<u64>,
    /// The hashes that may still be added before it is too full to be of use.
    room: usize,
}

impl Sieve {
    pub fn new(words: usize) -> Self {
        Self { bits: vec![0; (BITS_PER_WORD * words).div_ceil(64)], room: words }
    }

    /// No hash can be taken out, so a sieve that is full starts again from the `current` ones.
    pub fn add(&mut self, hashes: &[u32], current: impl ExactSizeIterator<Item = u32>) {
        match self.room.checked_sub(hashes.len()) {
            Some(room) => self.room = room,
            None => {
                self.bits.fill(0);
                self.room = current.len();
                current.for_each(|hash| self.set(hash));
            }
        }
        hashes.iter().for_each(|&hash| self.set(hash));
    }

    /// The indexes of those of up to 256 hashes that may have been added.
    #[inline(always)]
    pub fn pick<'a>(&self, hashes: &[u32], indexes: &'a mut [u8; 256]) -> &'a [u8] {
        let (bits, mut count) = (&self.bits[..], 0);
        for (index, &hash) in hashes.iter().enumerate() {
            let bit = place(hash, bits);
            indexes[count % 256] = index as u8;
            count += (bits[bit / 64] >> (bit % 64) & 1) as usize;
        }
        &indexes[..count]
    }

    #[inline(always)]
    fn set(&mut self, hash: u32) {
        let bit = place(hash, &self.bits);
        self.bits[bit / 64] |= 1 << (bit % 64);
    }
}

#[inline(always)]
fn place(hash: u32, bits: &[u64]) -> usize {
    ((u64::from(hash) * bits.len() as u64) >> 26) as usize
}
