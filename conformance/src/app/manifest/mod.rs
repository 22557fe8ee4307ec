//! From a manifest's tree to activities.

mod aliases;
mod component;
mod gaps;
mod spelling;
mod values;

use std::collections::HashMap;

use super::document::Document;
use super::element::Element;
use super::options::Identity;
use super::resources::Resources;
use super::sources::Manifest;
use super::{Details, MAX_ACTIVITIES, Options, too_many_activities};
use crate::scenario::Activity;
use crate::scenario::file::DEFAULT_PACKAGE;
use crate::support::error::{Error, Result};
use crate::support::text;
use gaps::Gaps;

pub(super) use spelling::ATTRIBUTES;

struct Reader<'a> {
    document: &'a Document,
    options: &'a Options,
    resources: Resources<'a>,
    package: String,
    namespace: String,
    /// Neither the file nor `--namespace` gives it.
    namespace_is_assumed: bool,
    /// Of all the values read, since one long placeholder or resource may be used many times.
    expanded_bytes: usize,
    gaps: Gaps,
}

/// An activity, and the offset of its element.
type Declared = (Activity, Details, usize);

#[derive(Default)]
pub(super) struct Contents {
    /// With the aliases, in the manifest's order.
    pub(super) activities: Vec<Activity>,
    pub(super) details: Vec<Details>,
    pub(super) min_sdk: Option<u32>,
    pub(super) warnings: Vec<String>,
}

/// Reads `document` with the options and resources of `manifest`.
pub(super) fn read(document: &Document, manifest: &Manifest, api: u32) -> Result<Contents> {
    let mut reader = Reader {
        document,
        options: &manifest.options,
        resources: Resources::new(manifest, api),
        package: String::new(),
        namespace: String::new(),
        namespace_is_assumed: false,
        expanded_bytes: 0,
        gaps: Gaps::default(),
    };
    reader.identify(manifest.identity.clone())?;
    let declared = reader.declarations()?;
    let (activities, details) = reader.link_aliases(declared)?;
    Ok(Contents {
        activities,
        details,
        min_sdk: reader.min_sdk(&document.root)?,
        warnings: reader.gaps.into_warnings(document.is_source()),
    })
}

impl Reader<'_> {
    fn identify(&mut self, given: Identity) -> Result<()> {
        // The attribute may itself be `${applicationId}`.
        self.package = given.package.as_deref().unwrap_or(DEFAULT_PACKAGE).into();
        let written = self.document.package();
        let written = written.map(|it| self.substitute(it)).transpose()?;
        self.namespace_is_assumed = given.namespace.is_none() && written.is_none();
        self.package = given.package.or(written.clone()).unwrap_or_else(|| {
            let assumed = match (&given.namespace, given.position) {
                (Some(namespace), _) => namespace.clone(),
                (None, 0) => DEFAULT_PACKAGE.to_owned(),
                (None, position) => format!("{DEFAULT_PACKAGE}{}", position + 1),
            };
            self.gaps.note(format!(
                "the manifest names no package, so `{assumed}` stands in; give --package ID"
            ));
            assumed
        });
        self.namespace = given.namespace.or(written).unwrap_or(self.package.clone());
        Ok(())
    }

    fn declarations(&mut self) -> Result<Vec<Declared>> {
        let root = &self.document.root;
        self.check_spelling(root)?;
        let mut declared: Vec<Declared> = Vec::new();
        let mut index: HashMap<String, usize> = HashMap::new();
        let app = self.app_defaults(root)?;
        for application in root.kept_named("application") {
            let inherited = self.application_defaults(application, &app)?;
            for element in application.kept() {
                let activity = match &*element.name {
                    "activity" => self.activity(element, application, &inherited)?,
                    "activity-alias" => self.alias(element, &app, inherited.enabled)?,
                    _ => continue,
                };
                let at = *index.entry(activity.name.clone()).or_insert(declared.len());
                match declared.get_mut(at) {
                    Some((earlier, ..)) => self.redeclare(earlier, activity, element)?,
                    None if at == MAX_ACTIVITIES => return Err(too_many_activities()),
                    None => declared.push((
                        activity,
                        self.details(element, application)?,
                        element.offset,
                    )),
                }
            }
        }
        if declared.is_empty() {
            self.gaps
                .note("the manifest declares no activity".to_owned());
        }
        Ok(declared)
    }

    /// A build refuses two declarations that differ; a device takes the later.
    fn redeclare(&mut self, earlier: &mut Activity, later: Activity, at: &Element) -> Result<()> {
        let twice = format!("`{}` is declared twice", text::shortened(&later.name));
        if self.document.is_source() && *earlier != later {
            let error = Error::new(format!("{twice}, with different attributes"));
            return Err(self.document.locate(error, at.offset));
        }
        self.gaps
            .note(format!("{twice}; the later declaration counts"));
        *earlier = later;
        Ok(())
    }
}
