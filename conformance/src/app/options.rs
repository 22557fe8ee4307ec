//! What a build supplies and a source manifest lacks.

use std::path::PathBuf;

use super::input::Input;
use crate::support::error::{Error, Result};

const HEADING: &str = "Projects and source manifests";

#[derive(Debug, Clone, Default, clap::Args)]
#[group(id = "app-options")]
pub(crate) struct Options {
    /// The build variant of a Gradle project, such as `freeRelease`. Give one, or one for each folder
    #[arg(long, help_heading = HEADING, value_name = "NAME")]
    pub(super) variant: Vec<String>,
    /// The application id. Give one, or one for each source manifest, in order
    #[arg(long, help_heading = HEADING, value_name = "ID", value_parser = dotted_name)]
    pub(super) package: Vec<String>,
    /// What relative class names resolve against [default: the manifest's `package`, or else the application id]
    #[arg(long, help_heading = HEADING, value_name = "NS", value_parser = dotted_name)]
    pub(super) namespace: Vec<String>,
    /// The value of `${KEY}`
    #[arg(long, help_heading = HEADING, value_name = "KEY=VALUE", value_parser = assignment)]
    pub(super) placeholder: Vec<(String, String)>,
    /// A `res` folder to find `@string`, `@bool`, `@integer` and `@style` in. Later ones win
    #[arg(long, help_heading = HEADING, value_name = "DIR")]
    pub(super) res: Vec<PathBuf>,
    /// One resource, such as `string/process=:sync` or `style/Popup=translucent`
    #[arg(long, help_heading = HEADING, value_name = "NAME=VALUE", value_parser = assignment)]
    pub(super) resource: Vec<(String, String)>,
    /// The app's `targetSdk`
    #[arg(long, help_heading = HEADING, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) target_sdk: Option<u32>,
    /// The app's `minSdk`, from which `audit` searches
    #[arg(long, help_heading = HEADING, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub(super) min_sdk: Option<u32>,
}

/// What the options say about one manifest.
#[derive(Debug, Clone, Default)]
pub(super) struct Identity {
    pub(super) package: Option<String>,
    pub(super) namespace: Option<String>,
    /// Its place among the manifests, which keeps apps without a package apart.
    pub(super) position: usize,
}

impl Options {
    /// For the old and the new side of a comparison. What is given twice is one for each.
    pub(crate) fn sides(&self) -> [Self; 2] {
        [0, 1].map(|side| {
            let own = |values: &[String]| match values {
                [_, _] => vec![values[side].clone()],
                _ => values.to_vec(),
            };
            Self {
                variant: own(&self.variant),
                package: own(&self.package),
                namespace: own(&self.namespace),
                ..self.clone()
            }
        })
    }

    pub(super) fn placeholder(&self, key: &str) -> Option<&str> {
        let given = self.placeholder.iter().rfind(|(name, _)| name == key);
        given.map(|(_, value)| &**value)
    }

    pub(super) fn resource(&self, name: &str) -> Option<&str> {
        let mut given = self.resource.iter();
        let given = given.rfind(|(key, _)| key.trim_start_matches('@') == name);
        given.map(|(_, value)| &**value)
    }

    /// One for each input. A compiled manifest has its own for good.
    pub(super) fn identities(&self, inputs: &[Input]) -> Result<Vec<Identity>> {
        // For what is still to be built, whether it names its package.
        let is_named = |input: &Input| match input {
            Input::Folder => Some(true),
            _ => (input.manifest().filter(|it| it.is_source())).map(|it| it.package().is_some()),
        };
        let named: Vec<bool> = inputs.iter().filter_map(is_named).collect();
        let mut packages = share_out("--package", &self.package, &named)?.into_iter();
        let mut namespaces = share_out("--namespace", &self.namespace, &named)?.into_iter();
        let mut manifests = 0;
        let identities = inputs.iter().map(|input| {
            let position = manifests;
            manifests += usize::from(!matches!(input, Input::Activities(_)));
            is_named(input).map_or_else(Identity::default, |_| Identity {
                package: packages.next().flatten(),
                namespace: namespaces.next().flatten(),
                position,
            })
        });
        Ok(identities.collect())
    }
}

/// A single value is for the manifests that name no package, or for all if each names one.
fn share_out(option: &str, values: &[String], named: &[bool]) -> Result<Vec<Option<String>>> {
    let all_named = named.iter().all(|&named| named);
    let mut shares = one_for_each(option, values, named.len(), "source manifests")?;
    for (share, &named) in shares.iter_mut().zip(named) {
        share.take_if(|_| values.len() == 1 && named && !all_named);
    }
    Ok(shares)
}

pub(super) fn one_for_each(
    option: &str,
    values: &[String],
    count: usize,
    what: &str,
) -> Result<Vec<Option<String>>> {
    match values {
        [] | [_] => Ok(vec![values.first().cloned(); count]),
        _ if values.len() == count => Ok(values.iter().cloned().map(Some).collect()),
        _ => Err(Error::new(format!(
            "{option} is given {} times, for {count} {what}",
            values.len()
        ))
        .help(format!(
            "give it once, or once for each of the {what}, in order"
        ))),
    }
}

fn dotted_name(text: &str) -> Result<String, &'static str> {
    let is_word =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_alphanumeric() || c == '_');
    let text = text.trim();
    if text.split('.').all(is_word) {
        Ok(text.to_owned())
    } else {
        Err("expected a name such as com.example.app")
    }
}

fn assignment(text: &str) -> Result<(String, String), &'static str> {
    match text.split_once('=') {
        Some((key, value)) if !key.trim().is_empty() => Ok((key.trim().into(), value.into())),
        _ => Err("expected a name, `=` and a value"),
    }
}
