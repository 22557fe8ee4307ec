//! A misspelt name would otherwise read as an absent one, and give a wrong answer in silence.

use super::Reader;
use crate::app::binary::is_framework_attribute;
use crate::app::element::{Attribute, Element, Namespace};
use crate::support::error::{Error, Result};
use crate::support::text;

pub(in crate::app) const ATTRIBUTES: [&str; 18] = [
    "allowTaskReparenting",
    "alwaysRetainTaskState",
    "autoRemoveFromRecents",
    "clearTaskOnLaunch",
    "documentLaunchMode",
    "enabled",
    "excludeFromRecents",
    "exported",
    "finishOnTaskLaunch",
    "launchMode",
    "maxRecents",
    "name",
    "noHistory",
    "process",
    "relinquishTaskIdentity",
    "targetActivity",
    "taskAffinity",
    "theme",
];

fn children_read(parent: &str) -> &'static [&'static str] {
    match parent {
        "manifest" => &["application", "uses-sdk"],
        "application" => &["activity", "activity-alias"],
        "activity" | "activity-alias" => &["intent-filter"],
        "intent-filter" => &["action", "category", "data"],
        _ => &[],
    }
}

impl Reader<'_> {
    /// Checks the elements that are read. A compiled manifest has been through a compiler's check.
    pub(super) fn check_spelling(&mut self, element: &Element) -> Result<()> {
        if !self.document.is_source() {
            return Ok(());
        }
        for attribute in &element.attributes {
            self.check_attribute(attribute)?;
        }
        let known = children_read(&element.name);
        for child in element.kept() {
            if known.contains(&&*child.name) {
                self.check_spelling(child)?;
            } else if let Some(meant) = misspelling_of(&child.name, known) {
                let error = text::unknown("element", &child.name, [meant]);
                return Err(self.document.locate(error, child.offset));
            } else if element.name == "manifest" && child.name.starts_with("activity") {
                let error = Error::new(format!("<{}> belongs inside <application>", child.name));
                return Err(self.document.locate(error, child.offset));
            }
        }
        Ok(())
    }

    fn check_attribute(&mut self, attribute: &Attribute) -> Result<()> {
        let name = &*attribute.name;
        match (attribute.namespace, ATTRIBUTES.contains(&name)) {
            (Namespace::None | Namespace::Other, true) => self.gaps.note(format!(
                "Android ignores `{name}` outside its own namespace; write android:{name}"
            )),
            (Namespace::Android, false) => {
                if let Some(meant) = misspelling_of(name, &ATTRIBUTES)
                    && !is_framework_attribute(name)
                {
                    let error = text::unknown("attribute", name, [meant]);
                    return Err(self.document.locate(error, attribute.offset));
                }
            }
            _ => {}
        }
        Ok(())
    }
}

/// Only a near miss counts, since each release of Android adds names.
fn misspelling_of(typed: &str, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|name| {
        let slips = if name.len() > 6 { 2 } else { 1 };
        typed.len().abs_diff(name.len()) <= slips
            && strsim::osa_distance(&typed.to_lowercase(), &name.to_lowercase()) <= slips
    })
}
