//! Matching an intent as `android.content.IntentFilter` does.

use super::mime_type::MimeType;
use super::uri_parts::UriParts;
use super::{Pattern, UriRelativeFilterGroup};
use crate::Intent;

/// An `<intent-filter>`. As in a manifest, the attributes of all its `<data>` elements are pooled.
///
/// ```
/// use backstack::{Intent, IntentFilter, Pattern};
///
/// let links = IntentFilter::new("android.intent.action.VIEW")
///     .with_scheme("https")
///     .with_authority("*.example.com", None)
///     .with_path(Pattern::prefix("/watch"));
/// let view = Intent::new().with_action("android.intent.action.VIEW");
///
/// assert!(links.matches(&view.clone().with_data("https://www.example.com/watch?v=1")));
/// assert!(!links.matches(&view.with_data("https://www.example.org/watch")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct IntentFilter {
    actions: Vec<String>,
    categories: Vec<String>,
    schemes: Vec<String>,
    scheme_specific_parts: Vec<Pattern>,
    authorities: Vec<(String, Option<u32>)>,
    paths: Vec<Pattern>,
    groups: Vec<UriRelativeFilterGroup>,
    mime_types: Vec<String>,
    priority: i32,
}

/// How a match compares with others. Only a higher priority spares the user the choice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) priority: i32,
    closeness: Closeness,
}

/// The tables in which `IntentResolver` looks for filters, in its order. A filter that none of them
/// yields is not tried, even if the intent would pass it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Lookup {
    /// Only for an intent with neither type nor scheme, or with a type such as `*/*`.
    Action,
    FullType,
    PartialType,
    AnyType,
    Scheme,
}

/// The most specific part of the data that matched, in Android's order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Closeness {
    Empty,
    Scheme,
    Host,
    Port,
    Path,
    SchemeSpecificPart,
    Type,
}

impl IntentFilter {
    /// The category without which no implicit start reaches a filter.
    pub const CATEGORY_DEFAULT: &str = "android.intent.category.DEFAULT";

    /// A filter for one action. Android ignores an activity's filter that has none.
    pub fn new(action: &str) -> Self {
        Self {
            actions: vec![action.to_owned()],
            categories: Vec::new(),
            schemes: Vec::new(),
            scheme_specific_parts: Vec::new(),
            authorities: Vec::new(),
            paths: Vec::new(),
            groups: Vec::new(),
            mime_types: Vec::new(),
            priority: 0,
        }
    }

    /// This filter with one more action.
    #[must_use]
    pub fn with_action(mut self, action: &str) -> Self {
        self.actions.push(action.to_owned());
        self
    }

    /// This filter with one more category.
    #[must_use]
    pub fn with_category(mut self, category: &str) -> Self {
        self.categories.push(category.to_owned());
        self
    }

    /// This filter with one more scheme. Case matters.
    #[must_use]
    pub fn with_scheme(mut self, scheme: &str) -> Self {
        self.schemes.push(scheme.to_owned());
        self
    }

    /// This filter with one more scheme-specific part. It counts only beside a scheme.
    #[must_use]
    pub fn with_scheme_specific_part(mut self, part: Pattern) -> Self {
        self.scheme_specific_parts.push(part);
        self
    }

    /// This filter with one more host, which may start with `*`. It counts only beside a scheme.
    #[must_use]
    pub fn with_authority(mut self, host: &str, port: Option<u32>) -> Self {
        self.authorities.push((fold_case(host), port));
        self
    }

    /// This filter with one more path. It counts only beside a host.
    #[must_use]
    pub fn with_path(mut self, path: Pattern) -> Self {
        self.paths.push(path);
        self
    }

    /// This filter with one more group. It counts only beside a host, and for a URI that matches
    /// none of the paths. Then the first group that matches decides.
    #[must_use]
    pub fn with_uri_relative_filter_group(mut self, group: UriRelativeFilterGroup) -> Self {
        self.groups.push(group);
        self
    }

    /// This filter with one more MIME type, such as `image/png`, `image/*` or `*/*`. Case matters.
    #[must_use]
    pub fn with_mime_type(mut self, mime_type: &str) -> Self {
        self.mime_types.push(mime_type.to_owned());
        self
    }

    /// This filter with an `android:priority`. It is taken as given, though Android's installer
    /// lowers a positive one to 0 unless the app is privileged.
    #[must_use]
    pub fn with_priority(mut self, priority: i32) -> Self {
        self.priority = priority;
        self
    }

    /// Whether the intent's action, categories, data and explicit type pass this filter.
    pub fn matches(&self, intent: &Intent) -> bool {
        self.closeness(intent).is_some()
    }

    /// The match as `startActivity` sees it, which wants `DEFAULT` and something to look up by.
    pub(super) fn match_for_start(&self, intent: &Intent) -> Option<(Lookup, Rank)> {
        if !lists(&self.categories, Self::CATEGORY_DEFAULT) {
            return None;
        }
        let rank = Rank {
            priority: self.priority,
            closeness: self.closeness(intent)?,
        };
        Some((self.first_lookup(intent)?, rank))
    }

    /// The first lookup that finds this filter, for an intent that passes it.
    fn first_lookup(&self, intent: &Intent) -> Option<Lookup> {
        let has_action = intent.action().is_some();
        let scheme = intent.data().and_then(|it| UriParts::scheme(it.as_str()));
        let by_scheme = scheme
            .filter(|it| lists(&self.schemes, it))
            .map(|_| Lookup::Scheme);
        let Some(given) = intent.mime_type().map(MimeType::parse) else {
            let by_action = has_action && self.schemes.is_empty();
            return by_scheme.or(by_action.then_some(Lookup::Action));
        };
        let by_type = |listed: MimeType| match (given.base()?, listed) {
            ("*", _) => has_action.then_some(Lookup::Action),
            (_, MimeType::ANY) => Some(Lookup::AnyType),
            (_, MimeType::Partial(_)) => listed.takes(given).then_some(Lookup::PartialType),
            _ => listed.takes(given).then_some(Lookup::FullType),
        };
        self.types().filter_map(by_type).min().or(by_scheme)
    }

    fn types(&self) -> impl Iterator<Item = MimeType<'_>> {
        self.mime_types.iter().map(|it| MimeType::parse(it))
    }

    fn closeness(&self, intent: &Intent) -> Option<Closeness> {
        if !intent.action().is_none_or(|it| lists(&self.actions, it))
            || !intent.categories().all(|it| lists(&self.categories, it))
        {
            return None;
        }
        let uri = intent.data().map(|it| UriParts::parse(it.as_str()));
        let by_uri = self.match_uri(uri.as_ref())?;
        match intent.mime_type() {
            None => self.mime_types.is_empty().then_some(by_uri),
            Some(given) => self
                .types()
                .any(|it| it.takes(MimeType::parse(given)))
                .then_some(Closeness::Type),
        }
    }

    fn match_uri(&self, uri: Option<&UriParts>) -> Option<Closeness> {
        let scheme = uri.and_then(|it| it.scheme).unwrap_or("");
        if self.schemes.is_empty() {
            // A filter with only types takes the URIs whose type can be looked up.
            let typed = !self.mime_types.is_empty() && matches!(scheme, "" | "content" | "file");
            return (uri.is_none() || typed).then_some(Closeness::Empty);
        }
        if !lists(&self.schemes, scheme) {
            return None;
        }
        let parts = &self.scheme_specific_parts;
        if uri.is_some_and(|uri| parts.iter().any(|it| it.matches(&uri.scheme_specific))) {
            Some(Closeness::SchemeSpecificPart)
        } else if self.authorities.is_empty() {
            (parts.is_empty() || uri.is_none()).then_some(Closeness::Scheme)
        } else {
            self.match_address(uri?)
        }
    }

    fn match_address(&self, uri: &UriParts) -> Option<Closeness> {
        let given = fold_case(uri.host.as_ref()?);
        let (_, port) = self.authorities.iter().find(|(host, port)| {
            host.strip_prefix('*')
                .map_or(given == *host, |tail| given.ends_with(tail))
                && (port.is_none() || *port == uri.port)
        })?;
        if self.paths.is_empty() && self.groups.is_empty() {
            return Some(if port.is_some() {
                Closeness::Port
            } else {
                Closeness::Host
            });
        }
        let is_listed = |path: &String| self.paths.iter().any(|it| it.matches(path));
        let passes = uri.path.as_ref().is_some_and(is_listed)
            || self.groups.iter().find_map(|it| it.verdict(uri))?;
        passes.then_some(Closeness::Path)
    }
}

fn lists(names: &[String], name: &str) -> bool {
    names.iter().any(|it| it == name)
}

/// Java's `compareToIgnoreCase` maps each character alone, to upper case and back.
fn fold_case(text: &str) -> String {
    let fold = |character: char| {
        let mut upper = character.to_uppercase();
        let upper = upper
            .next()
            .filter(|_| upper.len() == 0)
            .unwrap_or(character);
        upper.to_lowercase().next().unwrap_or(upper)
    };
    text.chars().map(fold).collect()
}
