//! Flags as people type them.

use backstack_model::Flags;

use super::file::FlagNames;
use crate::support::error::{Error, Result};
use crate::support::text;

pub(crate) fn parse(typed: &FlagNames) -> Result<Flags> {
    let each = typed.0.iter().flat_map(|names| names.split('|'));
    each.map(|name| parse_one(name.trim())).collect()
}

fn parse_one(typed: &str) -> Result<Flags> {
    let upper = typed.to_ascii_uppercase().replace(['-', ' '], "_");
    if upper.starts_with(|c: char| c.is_ascii_digit()) || typed.starts_with('-') {
        let cause = || format!("`{}` is not a 32-bit number", text::shortened(typed));
        let bits = number(typed).ok_or_else(|| Error::new(cause()))?;
        return Ok(Flags::from_bits_retain(bits));
    }
    let prefixes = ["ANDROID.CONTENT.", "INTENT.", "FLAG_", "ACTIVITY_"];
    let name = (prefixes.iter()).fold(upper.as_str(), |name, prefix| {
        name.strip_prefix(prefix).unwrap_or(name)
    });
    let found = match name {
        "CLEAR_WHEN_TASK_RESET" => Some(Flags::NEW_DOCUMENT),
        _ => Flags::from_name(name),
    };
    let known = Flags::all().iter_names().map(|(name, _)| name);
    found.ok_or_else(|| text::unknown("flag", name, known))
}

/// Java prints an `int` with its top bit set as a negative number.
fn number(typed: &str) -> Option<u32> {
    let digits = typed.to_ascii_lowercase().replace('_', "");
    match digits.strip_prefix("0x") {
        Some(hex) => u32::from_str_radix(hex, 16).ok(),
        None => (digits.parse().ok()).or_else(|| digits.parse().ok().map(i32::cast_unsigned)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parsed(typed: &str) -> Result<Flags> {
        parse(&FlagNames(vec![typed.to_owned()]))
    }

    #[test]
    fn every_usual_spelling_means_the_same() {
        for typed in [
            "NEW_TASK|CLEAR_TASK",
            "FLAG_ACTIVITY_NEW_TASK | Intent.FLAG_ACTIVITY_CLEAR_TASK",
            "new_task|android.content.Intent.flag_activity_clear_task",
            "0x10008000",
            "0X1000_8000",
            "268468224",
        ] {
            assert_eq!(parsed(typed), Ok(Flags::NEW_TASK | Flags::CLEAR_TASK));
        }
    }

    #[test]
    fn a_misspelt_flag_gets_a_suggestion() {
        let error = parsed("FLAG_ACTIVITY_CLEAR_TPO").unwrap_err();
        assert_eq!(error.advice(), Some("did you mean `CLEAR_TOP`?"));
    }

    #[test]
    fn a_number_beyond_32_bits_is_refused() {
        assert!(parsed("0x110008000").is_err());
        assert!(parsed("1.5").is_err());
    }
}
