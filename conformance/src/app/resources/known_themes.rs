//! The themes that an app's own resources do not hold. Their names say what their windows are like.

use super::Style;

/// The themes of AppCompat, Material and the SplashScreen library begin so.
const FAMILIES: [&str; 6] = [
    "AppCompat",
    "Design",
    "Material3",
    "Material3Expressive",
    "MaterialComponents",
    "SplashScreen",
];
/// Apps put themes of their own into those families, so any other word makes a theme unknown.
const LIBRARY_WORDS: [&str; 18] = [
    "Alert",
    "BottomSheetDialog",
    "Bridge",
    "CompactMenu",
    "Dark",
    "DarkActionBar",
    "DayNight",
    "Dialog",
    "DialogWhenLarge",
    "DynamicColors",
    "Empty",
    "FixedSize",
    "FocusRings",
    "IconBackground",
    "Light",
    "MinWidth",
    "NoActionBar",
    "SideSheetDialog",
];

pub(super) fn theme(reference: &str) -> Option<Style> {
    match reference.strip_prefix("android:style/") {
        Some(name) => Some(of_framework(name)),
        None => of_library(reference.strip_prefix("style/")?),
    }
}

/// `.ci/steps/apps` checks this for every public theme against `framework-res.apk`.
fn of_framework(name: &str) -> Style {
    let has = |words: &[&str]| has_word(name, words);
    let panel = has(&["Panel", "InputMethod"]);
    let translucent = panel || has(&["Translucent", "NoDisplay", "WallpaperSettings"]);
    let floating = panel || has(&["Dialog", "Voice"]) && !has(&["Presentation"]);
    Style::with([
        translucent,
        floating,
        has(&["Wallpaper"]),
        has(&["NoDisplay"]),
    ])
}

/// As on a phone, where `DialogWhenLarge` fills the screen.
fn of_library(name: &str) -> Option<Style> {
    let name = name.strip_prefix("Base.").unwrap_or(name);
    let mut words = name.split('.');
    let is_known = matches!(words.next()?, "Theme" | "ThemeOverlay")
        && FAMILIES.contains(&words.next()?)
        && words.all(|word| LIBRARY_WORDS.contains(&word));
    // Material 3's sheets cover the screen.
    let is_old_sheet = has_word(name, &["BottomSheetDialog"]) && !name.contains("Material3");
    let floating = is_old_sheet || has_word(name, &["Dialog"]);
    is_known.then(|| Style::with([false, floating, false, false]))
}

/// For a theme that nothing supplies.
pub(super) fn guess(name: &str) -> Style {
    let no_display = has_word(name, &["NoDisplay"]);
    let translucent = no_display || has_word(name, &["Translucent", "Transparent", "Dialog"]);
    Style::with([translucent, false, false, no_display])
}

fn has_word(name: &str, words: &[&str]) -> bool {
    name.split(['.', '_', '/'])
        .any(|word| words.contains(&word))
}
