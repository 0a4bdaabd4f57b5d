//! The bound on integers. One that gains a bit at each step would take hours to reach the limit on
//! size, so the work of growing is bounded too.

use crate::Limits;

/// For each bit of the limit, so many machine words may be written in results of a record size.
const WORDS_PER_BIT: u64 = 160;

#[derive(Clone, Copy, Debug)]
pub struct IntegerGrowth {
    most_bits: usize,
    record: usize,
    words_left: u64,
}

impl IntegerGrowth {
    pub fn new(limits: &Limits) -> Self {
        let words_left = (limits.integer_bits as u64)
            .max(1 << 16)
            .saturating_mul(WORDS_PER_BIT);
        Self {
            most_bits: limits.integer_bits,
            record: 0,
            words_left,
        }
    }

    /// Allows a result of about this size, or gives the message for the limit `integerBits`.
    pub fn allow(&mut self, bits: usize) -> Result<(), String> {
        if bits > self.most_bits {
            return Err(format!(
                "an integer here would have more than {} bits",
                self.most_bits
            ));
        }
        if bits > self.record {
            let exhausted = || {
                format!("an integer here has grown step by step to {bits} bits, and may never stop")
            };
            self.words_left = self
                .words_left
                .checked_sub(bits as u64 / 64)
                .ok_or_else(exhausted)?;
            self.record = bits;
        }
        Ok(())
    }
}
