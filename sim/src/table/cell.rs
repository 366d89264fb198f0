//! A port's value as text in a cell.

use anyhow::{Context, Result, bail, ensure};
use widecast_flow::verilog::Port;

pub(super) fn text(port: &Port, value: i32) -> String {
    if port.signed { value.to_string() } else { value.cast_unsigned().to_string() }
}

/// A whole number in the port's range, its bits after `0x` or `0b`, or TRUE or FALSE.
pub(super) fn value(port: &Port, cell: &str) -> Result<i32> {
    let text = cell.trim().to_lowercase().replace('\u{2212}', "-");
    ensure!(!text.is_empty(), "it is empty");
    let span = 1i64 << port.width;
    let least = if port.signed { -span / 2 } else { 0 };
    let bits = |prefix, radix| {
        i64::from_str_radix(&text.strip_prefix(prefix)?.replace('_', ""), radix).ok()
    };
    let number = match (&*text, bits("0x", 16).or_else(|| bits("0b", 2))) {
        (_, Some(bits)) if (least + span..span).contains(&bits) => bits - span,
        (_, Some(bits)) => bits,
        ("true", _) => 1,
        ("false", _) => 0,
        _ => decimal(&text).with_context(|| format!("cannot read {:?}", brief(cell)))?,
    };
    let most = least + span - 1;
    ensure!((least..=most).contains(&number), "{} is not in {least} to {most}", brief(cell));
    Ok(number as i32)
}

fn decimal(text: &str) -> Result<i64> {
    // Scientific notation is exact only if it shows every digit.
    if let Some((mantissa, Ok(exponent))) = text.split_once("e+").map(|(m, e)| (m, e.parse())) {
        let (whole, fraction) = mantissa.split_once(['.', ',']).unwrap_or((mantissa, ""));
        let (digits, rest) =
            fraction.split_at_checked(exponent).context("its last digits are lost")?;
        return decimal(&format!("{whole}{digits}.{}", rest.trim_end_matches('0')));
    }
    // A cell that is formatted with decimals has zeros there.
    let (whole, fraction) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let whole = whole.parse::<i128>().map(|n| n.clamp(i64::MIN.into(), i64::MAX.into()) as i64);
    match whole {
        Ok(1..=999 | -999..=-1) if fraction.len() == 3 && fraction.parse::<u16>().is_ok() => {
            bail!("that mark may part thousands or decimals; format the column with neither")
        }
        Ok(whole) if fraction.bytes().all(|digit| digit == b'0') => Ok(whole),
        _ => bail!("give a whole number, such as 512, -7 or 0x3FF"),
    }
}

/// Enough of a cell to know it by.
pub(super) fn brief(cell: &str) -> String {
    cell.trim().chars().take(40).filter(|c| !c.is_control()).collect()
}

#[cfg(test)]
mod tests {
    use widecast_flow::verilog::Direction;

    use super::*;

    #[test]
    fn a_cell_is_read_exactly_or_refused() {
        let port =
            |width, signed| Port { name: "x".into(), direction: Direction::Input, width, signed };
        for (port, cell, expected) in [
            (port(10, false), " 1023 ", "1023"),
            (port(10, false), "12,00", "12"),
            (port(10, false), "0.000", "0"),
            (port(10, false), "0b1_0000", "16"),
            (port(10, false), "2.550E+02", "255"),
            (port(10, false), "1.02E+03", "its last digits are lost"),
            (port(10, false), "1024", "1024 is not in 0 to 1023"),
            (port(10, false), "-1", "-1 is not in 0 to 1023"),
            (port(10, false), "1.000", "may part thousands"),
            (port(10, false), "1.5", "give a whole number"),
            (port(10, false), "99999999999999999999", "is not in"),
            (port(10, true), "\u{2212}512", "-512"),
            (port(10, true), "0x3FF", "-1"),
            (port(10, true), "0x400", "is not in -512 to 511"),
            (port(32, false), "4294967295", "4294967295"),
            (port(1, false), "TRUE", "1"),
            (port(1, false), "", "it is empty"),
        ] {
            match value(&port, cell) {
                Ok(value) => assert_eq!(text(&port, value), expected),
                Err(error) => {
                    assert!(expected.len() > 8 && format!("{error:#}").contains(expected), "{cell}")
                }
            }
        }
    }
}
