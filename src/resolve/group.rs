//! `android.content.UriRelativeFilterGroup`

use super::Pattern;
use super::uri_parts::UriParts;

/// A `<uri-relative-filter-group>`: conditions on a URI's path, query and fragment that must all
/// hold. Android reads this element from API 35, so leave it out on an older phone.
///
/// ```
/// use backstack::{Intent, IntentFilter, Pattern, UriRelativeFilterGroup as Group};
///
/// let links = IntentFilter::new("android.intent.action.VIEW")
///     .with_scheme("https")
///     .with_authority("example.com", None)
///     .with_uri_relative_filter_group(Group::block().with_query(Pattern::literal("app=no")))
///     .with_uri_relative_filter_group(Group::allow().with_path(Pattern::prefix("/watch")));
///
/// assert!(links.matches(&Intent::new().with_data("https://example.com/watch?v=1")));
/// assert!(!links.matches(&Intent::new().with_data("https://example.com/watch?v=1&app=no")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct UriRelativeFilterGroup {
    allows: bool,
    conditions: Vec<(Part, Pattern)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Part {
    Path,
    Query,
    Fragment,
}

impl UriRelativeFilterGroup {
    /// A group that lets the URIs that it matches pass. Without a condition it matches none.
    pub fn allow() -> Self {
        Self {
            allows: true,
            conditions: Vec::new(),
        }
    }

    /// A group with `android:allow="false"`: later groups do not see the URIs that it matches.
    pub fn block() -> Self {
        Self {
            allows: false,
            conditions: Vec::new(),
        }
    }

    /// This group with a condition on the path.
    #[must_use]
    pub fn with_path(self, path: Pattern) -> Self {
        self.with(Part::Path, path)
    }

    /// This group with a condition that one of the query's parameters, such as `v=1`, must meet.
    #[must_use]
    pub fn with_query(self, parameter: Pattern) -> Self {
        self.with(Part::Query, parameter)
    }

    /// This group with a condition on the fragment.
    #[must_use]
    pub fn with_fragment(self, fragment: Pattern) -> Self {
        self.with(Part::Fragment, fragment)
    }

    fn with(mut self, part: Part, pattern: Pattern) -> Self {
        self.conditions.push((part, pattern));
        self
    }

    /// Whether the URI may pass, if this group matches it.
    pub(super) fn verdict(&self, uri: &UriParts) -> Option<bool> {
        let holds = |(part, pattern): &(Part, Pattern)| match part {
            Part::Path => uri.path.iter().any(|it| pattern.matches(it)),
            Part::Query => uri
                .query
                .iter()
                .flat_map(|it| parameters(it))
                .any(|it| pattern.matches(it)),
            Part::Fragment => uri.fragment.iter().any(|it| pattern.matches(it)),
        };
        (!self.conditions.is_empty() && self.conditions.iter().all(holds)).then_some(self.allows)
    }
}

/// Semicolons separate only where ampersands leave a single parameter.
fn parameters(query: &str) -> Vec<&str> {
    let by_ampersand = java_split(query, '&');
    match by_ampersand.len() {
        1 => java_split(query, ';'),
        _ => by_ampersand,
    }
}

/// `String.split` drops empty pieces at the end, but leaves an empty string whole.
fn java_split(text: &str, separator: char) -> Vec<&str> {
    match text.trim_end_matches(separator) {
        "" if !text.is_empty() => Vec::new(),
        trimmed => trimmed.split(separator).collect(),
    }
}
