//! What could not be read from a manifest, each named once.

use std::collections::BTreeSet;

use itertools::Itertools;

use crate::support::text::shortened;

#[derive(Default)]
pub(super) struct Gaps {
    notes: Vec<String>,
    noted: BTreeSet<String>,
    pub(super) placeholders: BTreeSet<String>,
    pub(super) resources: BTreeSet<String>,
    pub(super) themes: BTreeSet<String>,
    pub(super) not_modelled: BTreeSet<String>,
}

impl Gaps {
    pub(super) fn note(&mut self, note: String) {
        let note = shortened(&note);
        if self.noted.insert(note.clone()) {
            self.notes.push(note);
        }
    }

    pub(super) fn into_warnings(self, is_source: bool) -> Vec<String> {
        const ASSUMED: &str = "a name stays as written, and any other attribute keeps its default";
        let or_folder = if is_source { "--res DIR or " } else { "" };
        let mut warnings = self.notes;
        warnings.extend(self.placeholders.iter().map(|key| {
            let key = shortened(key);
            format!("`${{{key}}}` is not known ({ASSUMED}); give --placeholder {key}=VALUE")
        }));
        warnings.extend(self.resources.iter().map(|name| {
            let name = shortened(name);
            format!("`@{name}` is not known ({ASSUMED}); give {or_folder}--resource {name}=VALUE")
        }));
        if let Some(first) = self.themes.first() {
            warnings.push(format!(
                "themes that are not known count as opaque, unless their names say otherwise: {}; \
                 give {or_folder}--resource NAME=translucent or =opaque, as in --resource {}=opaque",
                list("@", &self.themes),
                shortened(first),
            ));
        }
        if !self.not_modelled.is_empty() {
            let attributes = list("android:", &self.not_modelled);
            warnings.push(format!("not modelled, and so ignored: {attributes}"));
        }
        warnings
    }
}

fn list(prefix: &str, names: &BTreeSet<String>) -> String {
    let item = |name: &String| format!("{prefix}{}", shortened(name));
    names.iter().map(item).join(", ")
}
