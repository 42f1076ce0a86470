//! Names as people type them.

/// A name without its case and separators, so that `Log-Q`, `log_q` and `logq` are one.
pub(crate) fn folded(name: &str) -> String {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_' | '‐' | '–') && !c.is_whitespace())
        .flat_map(char::to_lowercase)
        .collect()
}

/// The candidate that `name` is, apart from case and separators.
pub(crate) fn same<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    let name = folded(name);
    candidates.iter().copied().find(|candidate| folded(candidate) == name)
}

/// The candidate that `name` most likely misspells, if any is close.
pub(crate) fn nearest<'a>(name: &str, candidates: &[&'a str]) -> Option<&'a str> {
    const LONGEST_NAME: usize = 64;
    const CLOSE: f64 = 0.5;
    let name: String = folded(name).chars().take(LONGEST_NAME).collect();
    let likeness = |candidate: &str| {
        let candidate = folded(candidate);
        let is_part = name.len() >= 3 && (candidate.contains(&name) || name.contains(&candidate));
        strsim::normalized_damerau_levenshtein(&name, &candidate) + if is_part { CLOSE } else { 0.0 }
    };
    let scored = candidates.iter().rev().map(|&candidate| (likeness(candidate), candidate));
    scored.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|(score, _)| *score >= CLOSE).map(|(_, candidate)| candidate)
}

/// Says that `name` is no known `what`, which one is nearest, and which there are.
pub(crate) fn unknown(what: &str, name: &str, candidates: &[&str]) -> String {
    let choices = candidates.join(", ");
    match nearest(name, candidates) {
        Some(nearest) => format!("unknown {what} `{name}`; did you mean `{nearest}`? The choices are {choices}"),
        None => format!("unknown {what} `{name}`; the choices are {choices}"),
    }
}
