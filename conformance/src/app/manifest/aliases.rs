//! Ties each alias to its target.

use std::collections::BTreeSet;

use super::{Declared, Reader};
use crate::app::Details;
use crate::scenario::Activity;
use crate::support::error::Result;
use crate::support::text;

impl Reader<'_> {
    pub(super) fn link_aliases(
        &mut self,
        declared: Vec<Declared>,
    ) -> Result<(Vec<Activity>, Vec<Details>)> {
        let names: BTreeSet<String> = (declared.iter().map(|(activity, ..)| activity))
            .filter(|activity| activity.target_activity.is_none())
            .map(|activity| activity.name.clone())
            .collect();
        let mut linked = Vec::new();
        for (mut activity, details, offset) in declared {
            if let Some(target) = &mut activity.target_activity
                && !names.contains(target)
            {
                let found = self.missing_target(&activity.name, target, &names);
                match found.map_err(|error| self.document.locate(error, offset))? {
                    Some(name) => *target = name,
                    None => continue,
                }
            }
            linked.push((activity, details));
        }
        Ok(linked.into_iter().unzip())
    }

    /// The activity that is meant, or `None` if another module of the app declares it.
    fn missing_target(
        &mut self,
        alias: &str,
        target: &str,
        names: &BTreeSet<String>,
    ) -> Result<Option<String>> {
        if self.namespace_is_assumed {
            let mut matching = names
                .iter()
                .filter(|name| self.differ_in_namespace(name, target));
            if let (Some(name), None) = (matching.next(), matching.next()) {
                self.gaps.note(format!(
                    "the target `{target}` is taken to be `{name}`; give --namespace NS"
                ));
                return Ok(Some(name.clone()));
            }
        }
        if self.document.is_source() && self.relative(target).is_none() {
            self.gaps.note(format!(
                "the alias `{alias}` is left out, since its target `{target}` is not in this \
                 manifest; give the merged manifest or the APK"
            ));
            return Ok(None);
        }
        let error = text::unknown("target activity", target, names.iter().map(|name| &**name));
        Err(error.at(text::shortened(alias)))
    }

    fn relative<'n>(&self, name: &'n str) -> Option<&'n str> {
        name.strip_prefix(&self.namespace)
            .filter(|rest| rest.starts_with('.'))
    }

    /// One was written in full, and the other relative to the true namespace.
    fn differ_in_namespace(&self, a: &str, b: &str) -> bool {
        match (self.relative(a), self.relative(b)) {
            (Some(relative), None) => b.ends_with(relative),
            (None, Some(relative)) => a.ends_with(relative),
            _ => false,
        }
    }
}
