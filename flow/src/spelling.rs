//! Suggestions for a mistyped name.

/// From 0 to 1: the share of letters that need no edit.
const LEAST_LIKENESS: f64 = 0.6;
const MOST_SUGGESTIONS: usize = 3;

/// The known names that are most like `name`, if any is like it, or else those that hold it.
pub fn nearest<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    let plain = |name: &str| name.to_lowercase().replace(['_', ' '], "-");
    let name = plain(name);
    let likeness = |known: &str| strsim::normalized_damerau_levenshtein(&name, &plain(known));
    let mut known: Vec<_> = known.into_iter().map(|known| (likeness(known), known)).collect();
    known.sort_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(b.1)));
    known.dedup();
    let best = known.first().map_or(0.0, |&(likeness, _)| likeness);
    known.retain(|&(likeness, known)| match best >= LEAST_LIKENESS {
        true => likeness == best,
        false => name.len() > 2 && plain(known).contains(&name),
    });
    known.into_iter().take(MOST_SUGGESTIONS).map(|(_, known)| known).collect()
}

/// ` (did you mean ...?)`, to follow a name that is not known; or nothing, if none is like it.
pub fn hint<'a>(name: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    match &nearest(name, known)[..] {
        [] => String::new(),
        names => format!(" (did you mean {}?)", names.join(" or ")),
    }
}

#[cfg(test)]
mod tests {
    use super::nearest;

    #[test]
    fn slips_and_parts_of_names_are_found_and_strangers_are_not() {
        let known = ["fifo", "fir", "pal-encoder", "pal-m-encoder", "sdram-controller"];
        assert_eq!(nearest("PAL_encdoer", known), ["pal-encoder"]);
        assert_eq!(nearest("fiof", known), ["fifo"]);
        assert_eq!(nearest("sdram", known), ["sdram-controller"]);
        assert_eq!(nearest("toaster", known), [""; 0]);
        assert_eq!(nearest("", known), [""; 0]);
    }
}
