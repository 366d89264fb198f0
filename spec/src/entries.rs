//! The entries of a coefficients file, each by its dotted key.

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::{Table, Value};

use crate::text::normalise;

/// Why a coefficient file was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct CoefficientError(pub(crate) String);

pub(crate) type Checked<T> = Result<T, CoefficientError>;

pub(crate) fn require(holds: bool, key: &str, rule: impl std::fmt::Display) -> Checked<()> {
    holds.then_some(()).ok_or_else(|| CoefficientError(format!("{key}: {rule}")))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Filter {
    pub first: Option<i16>,
    divisor: f64,
    pub taps: Vec<f64>,
}

impl Filter {
    pub fn gains(&self, key: &str) -> Checked<Vec<f64>> {
        require(self.divisor.is_normal(), key, "the divisor must be a number other than zero")?;
        Ok(self.taps.iter().map(|tap| tap / self.divisor).collect())
    }
}

pub(crate) struct Entries(Table);

impl Entries {
    pub fn parse(text: &str) -> Checked<Self> {
        text.parse().map(Self).map_err(|e: toml::de::Error| CoefficientError(e.to_string()))
    }

    /// With a user's entries in the place of those of the same name. Only the `optional` may be new.
    pub fn changed_by(mut self, bytes: &[u8], optional: &[&str]) -> Checked<Self> {
        // Tables pasted from a typeset standard have true minus signs or dashes.
        let Self(changes) = Self::parse(&normalise(bytes).replace(['−', '–'], "-"))?;
        require(!changes.is_empty(), "the file", "has no entries")?;
        overlay(&mut self.0, changes, "", optional)?;
        Ok(self)
    }

    pub fn find(&self, key: &str) -> Option<&Value> {
        let mut names = key.split('.');
        let section = self.0.get(names.next()?)?;
        names.try_fold(section, |value, name| value.get(name))
    }

    pub fn get<T: DeserializeOwned>(&self, key: &str) -> Checked<T> {
        let fail = |why: &str| CoefficientError(format!("{key}: {why}"));
        let value = self.find(key).ok_or_else(|| fail("missing"))?;
        value.clone().try_into().map_err(|error: toml::de::Error| fail(error.message()))
    }

    pub fn list<T: DeserializeOwned, const N: usize>(&self, key: &str) -> Checked<[T; N]> {
        let wrong = |list: Vec<T>| format!("{key}: needs {N} entries, not {}", list.len());
        self.get::<Vec<T>>(key)?.try_into().map_err(|list| CoefficientError(wrong(list)))
    }

    pub fn centred(&self, key: &str, most: usize) -> Checked<Vec<f64>> {
        let filter: Filter = self.get(key)?;
        require(filter.first.is_none(), key, "is centred, so takes no `first`")?;
        let count = filter.taps.len();
        let rule = format!("has {count} taps, but needs an odd number up to {most}");
        require(count % 2 == 1 && count <= most, key, rule)?;
        filter.gains(key)
    }

    /// The corners of a curve, from the origin on.
    pub fn corners(&self, key: &str) -> Checked<Vec<[f64; 2]>> {
        let pairs = self.get::<Vec<Vec<f64>>>(key)?.into_iter().map(<[f64; 2]>::try_from);
        let mut corners: Vec<_> = pairs
            .collect::<Result<_, _>>()
            .map_err(|_| CoefficientError(format!("{key}: each corner is a pair [x, y]")))?;
        if corners.first() != Some(&[0.0; 2]) {
            corners.insert(0, [0.0; 2]);
        }
        Ok(corners)
    }

    pub fn one_of<T>(&self, key: &str, [a, b]: [T; 2]) -> Checked<T>
    where
        T: DeserializeOwned + PartialEq + std::fmt::Display,
    {
        let found = self.get(key).ok().filter(|value| *value == a || *value == b);
        found.ok_or_else(|| CoefficientError(format!("{key}: must be {a} or {b}")))
    }

    /// The choice that an entry names, in either case.
    pub fn named<T: Copy>(&self, key: &str, all: &[T], name: fn(T) -> &'static str) -> Checked<T> {
        let given: String = self.get(key)?;
        let found = all.iter().copied().find(|&it| name(it).eq_ignore_ascii_case(given.trim()));
        let names = Vec::from_iter(all.iter().copied().map(name)).join(", ");
        found.ok_or_else(|| CoefficientError(format!("{key}: must be one of {names}")))
    }
}

fn overlay(entries: &mut Table, changes: Table, prefix: &str, optional: &[&str]) -> Checked<()> {
    for (name, change) in changes {
        let key = format!("{prefix}{name}");
        let known: Vec<_> = entries.keys().map(String::as_str).collect();
        let rule = format!("no such entry; expected one of {}", known.join(", "));
        require(
            entries.contains_key(&name) || optional.contains(&key.as_str()),
            &key.escape_debug().to_string(),
            rule,
        )?;
        match (entries.get_mut(&name), change) {
            (Some(Value::Table(section)), Value::Table(change))
                if !section.contains_key("taps") =>
            {
                overlay(section, change, &format!("{key}."), optional)?;
            }
            (_, change) => drop(entries.insert(name, change)),
        }
    }
    Ok(())
}

/// A curve through two or more corners, whose first and last slopes carry on.
pub(crate) fn along(corners: &[[f64; 2]], x: f64) -> f64 {
    let next = corners.partition_point(|corner| corner[0] < x).clamp(1, corners.len() - 1);
    let ([x0, y0], [x1, y1]) = (corners[next - 1], corners[next]);
    y0 + (y1 - y0) * (x - x0) / (x1 - x0)
}
