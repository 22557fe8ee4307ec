//! What a manifest tells of how an activity is used: the ways in, and whether it stays.

use itertools::Itertools;

use crate::app::Details;
use crate::scenario::Activity;
use crate::scenario::file::{FilterData, IntentFilter, LaunchMode};

pub(super) const VIEW: &str = "android.intent.action.VIEW";
const DEFAULT: &str = "android.intent.category.DEFAULT";
const BROWSABLE: &str = "android.intent.category.BROWSABLE";

/// By convention, a class with one of these in its name passes an intent on and finishes.
const TRAMPOLINE_WORDS: [&str; 9] = [
    "Callback",
    "DeepLink",
    "Dispatch",
    "Handler",
    "Receiver",
    "Redirect",
    "Router",
    "Splash",
    "Trampoline",
];
/// A link with one of these in it is the end of a sign-in, which only a browser sends.
const SIGN_IN_WORDS: [&str; 11] = [
    "auth",
    "authorize",
    "callback",
    "login",
    "msauth",
    "oauth",
    "oauth2",
    "oauth2redirect",
    "oauthredirect",
    "redirect",
    "sso",
];

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(super) struct Role {
    /// It, or an alias of it, has an icon.
    pub(super) is_entry: bool,
    /// It finishes as soon as it has started another activity.
    pub(super) has_no_window: bool,
    /// It does so when a link opens it.
    pub(super) is_trampoline: bool,
    /// Its declaration asks for a task and a card of its own.
    pub(super) wants_own_task: bool,
    pub(super) takes_browser_link: bool,
}

impl Role {
    /// The app's own screens open it, and it stays.
    pub(super) fn is_screen(self) -> bool {
        !self.is_entry && !self.is_trampoline
    }
}

/// A URI that another app can open an activity with.
#[derive(Debug, Clone)]
pub(super) struct Link {
    pub(super) uri: String,
    pub(super) is_browsable: bool,
    pub(super) ends_sign_in: bool,
}

pub(super) fn links(activity: &Activity, details: &Details) -> Vec<Link> {
    let is_open = activity.enabled && activity.exported && !details.has_permission;
    let filters = activity.intent_filters.iter().filter(|_| is_open);
    filters.filter_map(link).collect()
}

/// An implicit intent needs the category `DEFAULT`. A filter with a type is for files, which are
/// meant to open in the task of the app that shows them.
fn link(filter: &IntentFilter) -> Option<Link> {
    let has = |names: &[String], wanted: &str| names.iter().any(|it| it == wanted);
    let first = |part: fn(&FilterData) -> &Option<String>| {
        filter.data.iter().find_map(|it| part(it).as_deref())
    };
    let is_browsable = has(&filter.categories, BROWSABLE);
    let is_link = |scheme: &&str| match *scheme {
        "http" | "https" => true,
        "content" | "file" | "" => false,
        _ => is_browsable,
    };
    let scheme = filter
        .data
        .iter()
        .filter_map(|it| it.scheme.as_deref())
        .find(is_link)?;
    if !has(&filter.actions, VIEW)
        || !has(&filter.categories, DEFAULT)
        || first(|it| &it.mime_type).is_some()
    {
        return None;
    }
    let host = first(|it| &it.host).unwrap_or("*").replace('*', "example");
    let port = first(|it| &it.port).map_or(String::new(), |it| format!(":{it}"));
    let path = first(|it| &it.path)
        .or(first(|it| &it.path_prefix))
        .unwrap_or("/");
    let uri = format!("{scheme}://{host}{port}{path}");
    let words = uri.split(|c: char| !c.is_ascii_alphanumeric());
    let ends_sign_in = words
        .map(str::to_lowercase)
        .any(|it| SIGN_IN_WORDS.contains(&&*it));
    Some(Link {
        uri,
        is_browsable,
        ends_sign_in,
    })
}

/// For an activity that links open. One that Android keeps single is there to receive them itself.
pub(super) fn passes_links_on(activity: &Activity, is_entry: bool) -> bool {
    let class = activity.name.rsplit('.').next().unwrap_or("");
    let is_named_so = TRAMPOLINE_WORDS.iter().any(|it| class.contains(it));
    // The main screen of a game or a Flutter app is often translucent.
    let looks_so = activity.no_history || activity.translucent && !is_entry;
    let stacks = [LaunchMode::Standard, LaunchMode::SingleTop]
        .iter()
        .contains(&activity.launch_mode);
    stacks && (is_named_so || looks_so)
}
