//! Numbers of any size. They are kept as decimal digits, so every operation takes linear time.

use std::str::FromStr;

/// An exact decimal number, without leading or trailing zeros. Zero is not negative.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Decimal {
    is_negative: bool,
    whole: String,
    fraction: String,
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

impl Decimal {
    pub(super) fn parse(lexical: &str) -> Option<Self> {
        let unsigned = lexical.strip_prefix(['+', '-']).unwrap_or(lexical);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        (is_digits(whole) && is_digits(fraction) && whole.len() + fraction.len() > 0).then(|| {
            let (whole, fraction) =
                (whole.trim_start_matches('0').into(), fraction.trim_end_matches('0').into());
            Self { is_negative: false, whole, fraction }.with_sign(lexical.starts_with('-'))
        })
    }

    pub(super) fn with_sign(self, is_negative: bool) -> Self {
        Self { is_negative: is_negative && !self.is_zero(), ..self }
    }

    pub(super) fn is_zero(&self) -> bool {
        self.whole.is_empty() && self.fraction.is_empty()
    }

    /// The number if it is an integer, saturating far beyond the bounds of any datatype.
    pub(super) fn as_integer(&self) -> Option<i128> {
        let digits = self.whole.bytes().take(40).map(|digit| i128::from(digit - b'0'));
        let size = digits.fold(0_i128, |size, digit| size.saturating_mul(10).saturating_add(digit));
        self.fraction.is_empty().then_some(if self.is_negative { -size } else { size })
    }

    /// The last four digits of the whole part.
    pub(super) fn last_digits(&self) -> u32 {
        self.whole[self.whole.len().saturating_sub(4)..].parse().unwrap_or(0)
    }

    /// `self * factor + addend`, for a whole `self` and neither negative.
    pub(super) fn scale_and_add(&self, factor: u32, addend: &Self) -> Self {
        let from_right = |whole: &str, place: usize| {
            whole
                .len()
                .checked_sub(place + 1)
                .map_or(0, |at| u32::from(whole.as_bytes()[at] - b'0'))
        };
        let (mut digits, mut carry) = (Vec::new(), 0);
        while digits.len() < self.whole.len().max(addend.whole.len()) || carry > 0 {
            carry += from_right(&self.whole, digits.len()) * factor
                + from_right(&addend.whole, digits.len());
            digits.push(char::from(b'0' + (carry % 10) as u8));
            carry /= 10;
        }
        let whole = digits.into_iter().rev().skip_while(|&digit| digit == '0').collect();
        Self { is_negative: false, whole, fraction: addend.fraction.clone() }
    }

    /// The next integer.
    pub(super) fn successor(&self) -> Self {
        if !self.is_negative {
            return self.scale_and_add(1, &Self { whole: "1".into(), ..Self::default() });
        }
        let kept = self.whole.trim_end_matches('0');
        let (head, last) = kept.split_at(kept.len() - 1);
        let whole = format!(
            "{head}{}{}",
            last.as_bytes()[0] - b'1',
            "9".repeat(self.whole.len() - kept.len())
        );
        Self { whole: whole.trim_start_matches('0').into(), ..Self::default() }.with_sign(true)
    }
}

/// A float or double, correctly rounded. Rust's parser alone would also take `inf` and `nan`.
pub(super) fn floating<F: FromStr>(lexical: &str) -> Option<F> {
    let is_special = ["INF", "+INF", "-INF", "NaN"].contains(&lexical);
    let is_numeral = lexical.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE".contains(&byte));
    lexical.parse().ok().filter(|_| is_special || is_numeral)
}
