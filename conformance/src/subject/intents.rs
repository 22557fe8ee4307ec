//! The intents and results that guests send, and what is left of them when they arrive.

use std::sync::{Arc, LazyLock};

use backstack::{self as android, ActivityInfo, ActivityResult, Intent, ResultRequest};
use backstack_model::{self as model, ActivityId, Filter, Flags, IntentPackage};

use super::Guests;

/// Successive intents get different extras, so that one taken for another is noticed.
pub(crate) const DISTINCT_EXTRAS: u8 = 8;

/// What a container has made of a part that no guest sent.
const UNKNOWN_FILTER: Filter = Filter {
    kind: u16::MAX,
    data: 0,
};
const UNKNOWN_PACKAGE: IntentPackage = IntentPackage::Other(u8::MAX);
const UNKNOWN_EXTRAS: u8 = u8::MAX;

/// All of an intent that a guest can tell apart, in numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct GuestIntent {
    pub(crate) intent: model::Intent,
    /// 0 for none, or else from 1 to [`DISTINCT_EXTRAS`].
    pub(crate) extras: u8,
}

/// One filter's intent without component or flags, by the number of its extras.
pub(super) type WithEachExtras = [Intent; DISTINCT_EXTRAS as usize + 1];

pub(super) fn with_each_extras(bare: &Intent) -> WithEachExtras {
    std::array::from_fn(|number| match number {
        0 => bare.clone(),
        _ => bare.clone().with_extra("sent", &*number.to_string()),
    })
}

impl GuestIntent {
    pub(crate) fn is_known(self) -> bool {
        self.intent.filter != UNKNOWN_FILTER
    }
}

impl Guests {
    /// An implicit one has no component.
    pub(crate) fn build(&self, it: GuestIntent, is_implicit: bool) -> Intent {
        let GuestIntent { intent, extras } = it;
        let known = self.intents.iter().find(|(id, _)| *id == intent.filter);
        let bare = known.and_then(|(_, each)| each.get(usize::from(extras)));
        let flags = android::Flags::from_bits_retain(intent.flags.bits());
        let mut built = bare.cloned().unwrap_or_default().with_flags(flags);
        if !is_implicit {
            let target = self.infos.get(intent.target.index());
            built =
                built.with_component(target.map_or(&self.absent, ActivityInfo::component).clone());
        }
        match self.installed.intent_package(&intent) {
            Some(package) => built.with_package(package),
            None => built,
        }
    }

    /// The inverse of [`Self::build`].
    pub(crate) fn read(&self, seen: &Intent) -> GuestIntent {
        let filter_equals = |known: &Intent| {
            (known.action(), known.data(), known.mime_type())
                == (seen.action(), seen.data(), seen.mime_type())
                && known.categories().len() == seen.categories().len()
                && known.categories().all(|it| seen.has_category(it))
        };
        let known = self
            .intents
            .iter()
            .find(|(_, each)| filter_equals(&each[0]));
        let extras = seen.extras().filter(|it| !it.is_empty());
        let extras = known.and_then(|(_, each)| each.iter().position(|it| it.extras() == extras));
        let target = seen.component().and_then(|it| self.activity(it));
        let mut intent = model::Intent::new(
            target.unwrap_or(ActivityId::UNKNOWN),
            Flags::from_bits_retain(seen.flags().bits()),
            known.map_or(UNKNOWN_FILTER, |(id, _)| *id),
        );
        if let Some(name) = seen.package() {
            let own = self.installed.app_of(intent.target);
            let package = self.installed.filters.find_package(name, own);
            intent.package = package.unwrap_or(UNKNOWN_PACKAGE);
        }
        let extras = extras.map_or(UNKNOWN_EXTRAS, |number| number as u8);
        GuestIntent { intent, extras }
    }
}

/// With `result-data`, a fragment makes each request that has an even code.
pub(crate) fn request_with_who(code: u32) -> ResultRequest {
    static WHO: LazyLock<Arc<str>> = LazyLock::new(|| "android:fragment:1".into());
    let who = code.is_multiple_of(2).then(|| WHO.clone());
    ResultRequest { code, who }
}

/// With `result-data`, each result but `RESULT_CANCELED` has data.
pub(crate) fn result_with_data(code: i32) -> ActivityResult {
    static DATA: LazyLock<[Intent; 2]> = LazyLock::new(|| {
        ["1", "2"].map(|number| {
            (Intent::new().with_data(&*format!("content://picked/{number}")))
                .with_flags(android::Flags::from_bits_retain(1))
                .with_extra("picked", number)
        })
    });
    let data = (code != 0).then(|| DATA[usize::from(code > 0)].clone());
    ActivityResult { code, data }
}
