//! Reading the guest out of a stub's extras, by way of their bytes.

use backstack::ProxyExtras;
use backstack::extras::Layout;
use backstack_model::{ActivityId, Api, UserId};
use foldhash::HashMap;

use crate::subject::{GuestIntent, Guests};

/// Bounds the memory of a long run. A search reuses a few thousand.
const MAX_REMEMBERED: usize = 1 << 17;

/// The guest that a stub is swapped for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Guest {
    pub(crate) record: backstack::ActivityId,
    pub(crate) user: UserId,
    pub(crate) activity: ActivityId,
    pub(crate) intent: GuestIntent,
}

impl Guest {
    /// What decides its place in a task, in one word.
    pub(super) fn description(&self) -> u64 {
        let parts = [
            self.user,
            self.activity.0,
            self.intent.intent.filter.kind,
            self.intent.intent.filter.data,
        ];
        parts
            .into_iter()
            .fold(0, |word, part| word << 16 | u64::from(part))
    }
}

/// Equal extras give equal bytes, so each value goes through the codec once.
pub(super) struct ExtrasDecoder {
    /// `None` before API 31. No layout is known there, so the extras are not turned into bytes.
    layout: Option<Layout>,
    remembered: HashMap<ProxyExtras, Guest>,
}

impl ExtrasDecoder {
    pub(super) fn new(api: Api) -> Self {
        Self {
            layout: Layout::try_from(api.level()).ok(),
            remembered: HashMap::default(),
        }
    }

    pub(super) fn read(&mut self, extras: &ProxyExtras, guests: &Guests) -> Result<Guest, String> {
        if let Some(&guest) = self.remembered.get(extras) {
            return Ok(guest);
        }
        let guest = match self.layout {
            Some(layout) => guest(&parcelled(extras, layout)?, guests)?,
            None => guest(extras, guests)?,
        };
        if self.remembered.len() == MAX_REMEMBERED {
            self.remembered.clear();
        }
        self.remembered.insert(extras.clone(), guest);
        Ok(guest)
    }
}

fn parcelled(extras: &ProxyExtras, layout: Layout) -> Result<ProxyExtras, String> {
    let parcel = extras.encode(layout).map_err(|error| error.to_string())?;
    ProxyExtras::decode(&parcel.bytes, &parcel.binders, layout).map_err(|error| error.to_string())
}

fn guest(extras: &ProxyExtras, guests: &Guests) -> Result<Guest, String> {
    let user = extras.user().ok_or("they name no user")?;
    let record = backstack::ActivityId::of(extras).ok_or("they name no record")?;
    let component = extras
        .activity()
        .ok_or("they name no activity")?
        .component();
    let restored = extras.restore(user, record.binder(), component);
    let (intent, _) = restored.map_err(|error| error.to_string())?;
    Ok(Guest {
        record,
        user: (user.0.try_into()).map_err(|_| "their user does not exist")?,
        activity: (guests.activity(component)).ok_or("their activity is not installed")?,
        intent: (Some(guests.read(intent)).filter(|it| it.is_known()))
            .ok_or("their intent is none that a guest sent")?,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_level_from_31_has_its_own_layout_and_no_other_has_any() {
        for api in Api::all() {
            let layout = ExtrasDecoder::new(api).layout.map(u32::from);
            assert_eq!(layout, Some(api.level()).filter(|&level| level >= 31));
        }
    }
}
