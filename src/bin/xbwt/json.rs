//! Strings displayed as JSON.

use std::fmt::{self, Display, Write};

/// A string in quotes, with every control character escaped.
pub struct Quoted<'a>(pub &'a str);

impl Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_char('"')?;
        let mut written = 0;
        let special = |&(_, c): &(usize, char)| c.is_control() || matches!(c, '"' | '\\');
        for (at, c) in self.0.char_indices().filter(special) {
            f.write_str(&self.0[written..at])?;
            match c {
                '"' | '\\' | '\n' | '\r' | '\t' => write!(f, "{}", c.escape_default())?,
                _ => write!(f, "\\u{:04x}", u32::from(c))?,
            }
            written = at + c.len_utf8();
        }
        f.write_str(&self.0[written..])?;
        f.write_char('"')
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_parses_back_and_holds_no_control_character() {
        let text: String = ('\0'..='\u{a1}').chain(['水', '🦊']).collect();
        let quoted = Quoted(&text).to_string();
        assert!(!quoted.contains(char::is_control));
        assert_eq!(serde_json::from_str::<String>(&quoted).unwrap(), text);
    }
}
