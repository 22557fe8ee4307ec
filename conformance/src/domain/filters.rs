//! Numbers for the parts of an intent that `Intent.filterEquals` compares.

use std::collections::BTreeSet;

use backstack::Intent;
use backstack_model::{Filter, IntentPackage};

use crate::support::error::{Error, Result};

/// The model numbers them with 16 bits.
const MAX_DISTINCT: usize = 4096;

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct FilterParts {
    pub(crate) action: Option<String>,
    pub(crate) mime_type: Option<String>,
    pub(crate) categories: BTreeSet<String>,
    pub(crate) data: Option<String>,
}

impl FilterParts {
    /// Without component or flags.
    pub(crate) fn intent(&self) -> Intent {
        let mut intent = (self.categories.iter()).fold(Intent::new(), |intent, category| {
            intent.with_category(category.as_str())
        });
        if let Some(action) = self.action.as_deref() {
            intent = intent.with_action(action);
        }
        if let Some(data) = self.data.as_deref() {
            intent = intent.with_data(data);
        }
        match self.mime_type.as_deref() {
            Some(mime_type) => intent.with_mime_type(mime_type),
            None => intent,
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Filters {
    /// Without their data.
    kinds: Vec<FilterParts>,
    data: Vec<Option<String>>,
    used: BTreeSet<Filter>,
    packages: Vec<String>,
}

impl Default for Filters {
    /// Knows [`Filter::PLAIN`] and [`Filter::LAUNCHER`].
    fn default() -> Self {
        let launcher = FilterParts {
            action: Some("android.intent.action.MAIN".to_owned()),
            categories: ["android.intent.category.LAUNCHER".to_owned()].into(),
            ..FilterParts::default()
        };
        Self {
            kinds: vec![FilterParts::default(), launcher],
            data: vec![None],
            used: [Filter::PLAIN, Filter::LAUNCHER].into(),
            packages: Vec::new(),
        }
    }
}

impl Filters {
    /// Two links, for searches. [`Filters::with_links`] knows them.
    pub(crate) const LINKS: [Filter; 2] =
        [Filter { kind: 2, data: 1 }, Filter { kind: 2, data: 2 }];

    /// An action for each of the first activities, for implicit intents. It knows these too.
    pub(crate) const ACTIONS: [Filter; 2] =
        [Filter { kind: 3, data: 0 }, Filter { kind: 4, data: 0 }];

    pub(crate) fn with_links() -> Self {
        let mut filters = Self::default();
        filters.kinds.push(FilterParts {
            action: Some("android.intent.action.VIEW".to_owned()),
            ..FilterParts::default()
        });
        let links = ["content://notes/1", "content://notes/2"];
        filters.data.extend(links.map(|link| Some(link.to_owned())));
        filters
            .kinds
            .extend(["OPEN", "SHOW"].map(|name| FilterParts {
                action: Some(format!("com.example.action.{name}")),
                ..FilterParts::default()
            }));
        filters
            .used
            .extend(Self::LINKS.into_iter().chain(Self::ACTIONS));
        filters
    }

    pub(crate) fn intern(&mut self, mut parts: FilterParts) -> Result<Filter> {
        let filter = Filter {
            data: number(&mut self.data, parts.data.take())?,
            kind: number(&mut self.kinds, parts)?,
        };
        self.used.insert(filter);
        Ok(filter)
    }

    pub(crate) fn intern_package(&mut self, name: &str) -> Result<()> {
        let numbered = u8::try_from(number(&mut self.packages, name.to_owned())?);
        let too_many = |_| Error::new("more different packages than the limit of 256");
        numbered.map(drop).map_err(too_many)
    }

    /// The package `name` on an intent for an activity of the package `own`, if it is known.
    pub(crate) fn find_package(&self, name: &str, own: &str) -> Option<IntentPackage> {
        if name == own {
            return Some(IntentPackage::Own);
        }
        let at = self.packages.iter().position(|known| known == name)?;
        Some(IntentPackage::Other(at as u8))
    }

    pub(crate) fn package<'a>(&'a self, package: IntentPackage, own: &'a str) -> Option<&'a str> {
        match package {
            IntentPackage::Own => Some(own),
            IntentPackage::Other(at) => Some(&self.packages[usize::from(at)]),
            _ => None,
        }
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = Filter> {
        self.used.iter().copied()
    }

    pub(crate) fn parts(&self, filter: Filter) -> FilterParts {
        FilterParts {
            data: self.data[usize::from(filter.data)].clone(),
            ..self.kinds[usize::from(filter.kind)].clone()
        }
    }

    /// The filter with these parts, if it is known.
    pub(crate) fn find(&self, mut parts: FilterParts) -> Option<Filter> {
        let data = parts.data.take();
        Some(Filter {
            data: self.data.iter().position(|known| *known == data)? as u16,
            kind: self.kinds.iter().position(|known| *known == parts)? as u16,
        })
    }
}

fn number<T: PartialEq>(known: &mut Vec<T>, value: T) -> Result<u16> {
    let at = known.iter().position(|other| *other == value);
    let at = at.unwrap_or(known.len());
    if at == MAX_DISTINCT {
        let cause = format!("more different intents than the limit of {MAX_DISTINCT}");
        return Err(Error::new(cause));
    }
    if at == known.len() {
        known.push(value);
    }
    Ok(at as u16)
}
