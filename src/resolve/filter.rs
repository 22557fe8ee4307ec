//! Matching an intent as `android.content.IntentFilter` does.

use super::Pattern;
use super::uri_parts::UriParts;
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
    mime_types: Vec<String>,
    priority: i32,
}

/// How a match compares with others. Only a higher priority spares the user the choice.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Rank {
    pub(super) priority: i32,
    closeness: Closeness,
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
        self.authorities.push((host.to_lowercase(), port));
        self
    }

    /// This filter with one more path. It counts only beside a host.
    #[must_use]
    pub fn with_path(mut self, path: Pattern) -> Self {
        self.paths.push(path);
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
    pub(super) fn rank_for_start(&self, intent: &Intent) -> Option<Rank> {
        let says_something =
            intent.action().is_some() || intent.data().is_some() || intent.mime_type().is_some();
        if !says_something || !lists(&self.categories, Self::CATEGORY_DEFAULT) {
            return None;
        }
        Some(Rank {
            priority: self.priority,
            closeness: self.closeness(intent)?,
        })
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
                .mime_types
                .iter()
                .any(|it| types_agree(it, given))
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
        let given = uri.host.as_ref()?.to_lowercase();
        let (_, port) = self.authorities.iter().find(|(host, port)| {
            host.strip_prefix('*')
                .map_or(given == *host, |tail| given.ends_with(tail))
                && (port.is_none() || *port == uri.port)
        })?;
        if self.paths.is_empty() {
            return Some(if port.is_some() {
                Closeness::Port
            } else {
                Closeness::Host
            });
        }
        let path = uri.path.as_ref()?;
        self.paths
            .iter()
            .any(|it| it.matches(path))
            .then_some(Closeness::Path)
    }
}

fn lists(names: &[String], name: &str) -> bool {
    names.iter().any(|it| it == name)
}

/// A wildcard counts on either side.
fn types_agree(listed: &str, given: &str) -> bool {
    if listed == given || listed == "*/*" || given == "*/*" {
        return true;
    }
    match (listed.split_once('/'), given.split_once('/')) {
        (Some((base, sub)), Some((given_base, given_sub))) => {
            base == given_base && (sub == "*" || given_sub == "*")
        }
        _ => false,
    }
}
