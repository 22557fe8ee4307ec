//! The framework's themes, which no app's resources hold.

use super::Style;

/// Their names say what their windows are like. `.ci/steps/apps` checks this for every public
/// theme against `framework-res.apk`.
pub(super) fn theme(reference: &str) -> Option<Style> {
    let name = reference.strip_prefix("android:style/")?;
    let has = |words: &[&str]| name.split(['.', '_']).any(|word| words.contains(&word));
    let panel = has(&["Panel", "InputMethod"]);
    let translucent = panel || has(&["Translucent", "NoDisplay", "WallpaperSettings"]);
    let floating = panel || has(&["Dialog", "Voice"]) && !has(&["Presentation"]);
    let wallpaper = has(&["Wallpaper"]);
    Some(Style::with([translucent, floating, wallpaper]))
}
