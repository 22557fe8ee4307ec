//! The attributes of one activity or alias, and what it inherits.

use super::{ATTRIBUTES, Reader};
use crate::app::Details;
use crate::app::element::{Element, Namespace};
use crate::app::resources::Window;
use crate::scenario::Activity;
use crate::scenario::file::{FilterData, IntentFilter};
use crate::support::error::Result;

/// These bear on tasks or on who may start an activity, and the model has no rule for them.
const NOT_MODELLED: [&str; 8] = [
    "finishOnCloseSystemDialogs",
    "lockTaskMode",
    "multiprocess",
    "parentActivityName",
    "permission",
    "persistableMode",
    "requiredDisplayCategory",
    "supportsPictureInPicture",
];

impl Reader<'_> {
    /// What holds for everything in the manifest.
    pub(super) fn app_defaults(&mut self, root: &Element) -> Result<Activity> {
        Ok(Activity {
            package: self.package.clone(),
            target_sdk: self.target_sdk(root)?,
            shared_user_id: self.text(root, "sharedUserId")?.filter(|id| !id.is_empty()),
            ..Activity::new("")
        })
    }

    fn target_sdk(&mut self, root: &Element) -> Result<Option<u32>> {
        let given = self.options.target_sdk;
        if given.is_some() && self.document.is_source() {
            return Ok(given);
        }
        let mut written = None;
        for uses_sdk in root.kept_named("uses-sdk") {
            written = match self.text(uses_sdk, "targetSdkVersion")? {
                None => self.text(uses_sdk, "minSdkVersion")?,
                target => target,
            };
        }
        // What is not a number is a preview's code name, or is unresolved.
        let level = written
            .and_then(|level| level.trim().parse().ok())
            .or(given);
        if level.is_none() {
            let assumed =
                "the target SDK is not known, so the newest stands in; give --target-sdk N";
            self.gaps.note(assumed.to_owned());
        }
        Ok(level)
    }

    pub(super) fn min_sdk(&mut self, root: &Element) -> Result<Option<u32>> {
        let mut written = None;
        for uses_sdk in root.kept_named("uses-sdk") {
            written = self.text(uses_sdk, "minSdkVersion")?;
        }
        Ok((self.options.min_sdk).or(written.and_then(|it| it.trim().parse().ok())))
    }

    pub(super) fn details(&mut self, at: &Element, application: &Element) -> Result<Details> {
        let place = |name: &'static str| {
            let inherited = application.attribute(Namespace::Android, name);
            let written = at.attribute(Namespace::Android, name).or(inherited)?;
            Some((name, self.document.place(written.offset)?))
        };
        let mut places = Vec::from_iter(ATTRIBUTES.into_iter().filter_map(place));
        places.extend(self.document.place(at.offset).map(|it| ("", it)));
        let around = [at, application, &self.document.root];
        let ignored = around
            .into_iter()
            .filter_map(|it| it.raw(Namespace::Tools, "ignore"));
        let ignored = ignored.flat_map(|it| it.split(',')).take(100);
        let guard = |it: &Element| it.attribute(Namespace::Android, "permission").is_some();
        Ok(Details {
            places,
            accepted: ignored
                .map(|it| it.trim().chars().take(100).collect())
                .collect(),
            has_permission: guard(at) || guard(application),
            no_display: at.name == "activity" && self.window_of(at, application)?.no_display,
        })
    }

    fn window_of(&mut self, at: &Element, application: &Element) -> Result<Window> {
        match self.window(at)? {
            None => Ok(self.window(application)?.unwrap_or_default()),
            Some(own) => Ok(own),
        }
    }

    /// What an `<activity>` inherits.
    pub(super) fn application_defaults(
        &mut self,
        at: &Element,
        app: &Activity,
    ) -> Result<Activity> {
        Ok(Activity {
            task_affinity: self.text(at, "taskAffinity")?,
            process: self.text(at, "process")?.filter(|name| !name.is_empty()),
            allow_task_reparenting: self.flag(at, "allowTaskReparenting")?,
            enabled: self.boolean(at, "enabled")?.unwrap_or(true),
            ..app.clone()
        })
    }

    pub(super) fn activity(
        &mut self,
        at: &Element,
        application: &Element,
        inherited: &Activity,
    ) -> Result<Activity> {
        let base = self.component(at, inherited, inherited.enabled)?;
        let process = self.text(at, "process")?.filter(|name| !name.is_empty());
        let reparents = self.boolean(at, "allowTaskReparenting")?;
        Ok(Activity {
            launch_mode: self.choice(at, "launchMode")?,
            document_launch_mode: self.choice(at, "documentLaunchMode")?,
            task_affinity: self.text(at, "taskAffinity")?.or(base.task_affinity),
            process: process.or(base.process),
            allow_task_reparenting: reparents.unwrap_or(base.allow_task_reparenting),
            no_history: self.flag(at, "noHistory")?,
            clear_task_on_launch: self.flag(at, "clearTaskOnLaunch")?,
            finish_on_task_launch: self.flag(at, "finishOnTaskLaunch")?,
            always_retain_task_state: self.flag(at, "alwaysRetainTaskState")?,
            relinquish_task_identity: self.flag(at, "relinquishTaskIdentity")?,
            exclude_from_recents: self.flag(at, "excludeFromRecents")?,
            auto_remove_from_recents: self.boolean(at, "autoRemoveFromRecents")?,
            max_recents: (self.integer(at, "maxRecents")?)
                .map(|asked| asked.clamp(0, u16::MAX.into()) as u16),
            translucent: self.window_of(at, application)?.translucent,
            ..base
        })
    }

    /// Android ignores an alias's own launch mode, affinity and the like.
    pub(super) fn alias(
        &mut self,
        at: &Element,
        app: &Activity,
        enabled: bool,
    ) -> Result<Activity> {
        let base = self.component(at, app, enabled)?;
        for attribute in [
            "launchMode",
            "documentLaunchMode",
            "taskAffinity",
            "noHistory",
        ] {
            if at.attribute(Namespace::Android, attribute).is_some() {
                self.gaps.note(format!(
                    "Android ignores {attribute} on the alias `{}`; its target's applies",
                    base.name
                ));
            }
        }
        let target_activity = Some(self.class_name(at, "targetActivity")?);
        Ok(Activity {
            target_activity,
            ..base
        })
    }

    /// What an activity and an alias both have of their own.
    fn component(&mut self, at: &Element, base: &Activity, app_enabled: bool) -> Result<Activity> {
        let name = self.class_name(at, "name")?;
        let filters = at.kept_named("intent-filter").map(|it| self.filter(it));
        let mut intent_filters: Vec<IntentFilter> = filters.collect::<Result<_>>()?;
        // Android drops a filter that no intent could match.
        intent_filters.retain(|filter| !filter.actions.is_empty());
        for attribute in NOT_MODELLED {
            if at.attribute(Namespace::Android, attribute).is_some() {
                self.gaps.not_modelled.insert(attribute.to_owned());
            }
        }
        self.spend(size_of_text(base))?;
        Ok(Activity {
            name,
            enabled: self.boolean(at, "enabled")?.unwrap_or(true) && app_enabled,
            exported: (self.boolean(at, "exported")?).unwrap_or(!intent_filters.is_empty()),
            launcher: intent_filters.iter().any(is_launcher),
            intent_filters,
            ..base.clone()
        })
    }

    fn filter(&mut self, at: &Element) -> Result<IntentFilter> {
        let data = at.kept_named("data").map(|data| self.filter_data(data));
        Ok(IntentFilter {
            data: data.collect::<Result<_>>()?,
            actions: self.names(at, "action")?,
            categories: self.names(at, "category")?,
            priority: self.integer(at, "priority")?.unwrap_or(0),
        })
    }

    fn names(&mut self, filter: &Element, kind: &str) -> Result<Vec<String>> {
        let names = filter.kept_named(kind).map(|it| self.text(it, "name"));
        names.filter_map(Result::transpose).collect()
    }

    fn filter_data(&mut self, at: &Element) -> Result<FilterData> {
        Ok(FilterData {
            scheme: self.text(at, "scheme")?,
            host: self.text(at, "host")?,
            port: self.text(at, "port")?,
            path: self.text(at, "path")?,
            path_prefix: self.text(at, "pathPrefix")?,
            path_suffix: self.text(at, "pathSuffix")?,
            path_pattern: self.text(at, "pathPattern")?,
            path_advanced_pattern: self.text(at, "pathAdvancedPattern")?,
            ssp: self.text(at, "ssp")?,
            ssp_prefix: self.text(at, "sspPrefix")?,
            ssp_pattern: self.text(at, "sspPattern")?,
            mime_type: self.text(at, "mimeType")?,
        })
    }
}

fn size_of_text(base: &Activity) -> usize {
    let inherited = [&base.task_affinity, &base.process, &base.shared_user_id];
    let texts = inherited.into_iter().flatten().chain([&base.package]);
    texts.map(String::len).sum()
}

fn is_launcher(filter: &IntentFilter) -> bool {
    let has = |names: &[String], wanted: &str| names.iter().any(|it| it == wanted);
    has(&filter.actions, "android.intent.action.MAIN")
        && has(&filter.categories, "android.intent.category.LAUNCHER")
}
