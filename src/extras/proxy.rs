use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Binder, Bundle};
use crate::{ActivityInfo, ComponentName, Intent, UserId};

/// What a stub's intent carries so that the guest's activity can take the stub's place.
///
/// The guest's intent lies whole under one key, so its own extras never mix with these four.
///
/// ```
/// use backstack::extras::{Binder, Layout};
/// use backstack::{ActivityInfo, ComponentName, Intent, ProxyExtras, UserId};
///
/// let inbox = ComponentName::new("com.example", "com.example.Inbox");
/// let intent = Intent::to(inbox.clone()).with_extra("folder", "Drafts");
/// let record = Binder::local(7);
/// let activity = ActivityInfo::new(inbox.clone());
/// let parcel = ProxyExtras::new(UserId(1), record, intent.clone(), activity).encode(Layout::Api35)?;
///
/// let received = ProxyExtras::decode(&parcel.bytes, &parcel.binders, Layout::Api35)?;
/// let (restored, _) = received.restore(UserId(1), record, &inbox)?;
/// assert_eq!(*restored, intent);
/// assert!(received.restore(UserId(2), record, &inbox).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct ProxyExtras {
    pub(super) user: Option<UserId>,
    pub(super) record: Option<Binder>,
    pub(super) target: Option<Intent>,
    pub(super) activity: Option<ActivityInfo>,
    /// The decoded Bundle, if the four values alone would not encode to it again.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(super) received: Option<Bundle>,
}

/// The four keys that a container reserves in a stub's extras.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProxyKey {
    /// The container's record of the activity: a Bundle that holds a binder.
    Record,
    /// The guest's intent.
    Target,
    /// The virtual user.
    User,
    /// The guest's `ActivityInfo`.
    Activity,
}

impl ProxyKey {
    pub(super) const ALL: [Self; 4] = [Self::Record, Self::Target, Self::User, Self::Activity];

    /// The key as it is spelt in the Bundle.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Record => "_B_|_activity_record_v_",
            Self::Target => "_B_|_target_",
            Self::User => "_B_|_user_id_",
            Self::Activity => "_B_|_activity_info_",
        }
    }
}

impl fmt::Display for ProxyKey {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.as_str())
    }
}

/// Why a stub must not be turned into the activity that its extras describe.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum RestoreError {
    /// A reserved key is absent or null.
    #[error("the proxy extras lack {0}")]
    Missing(ProxyKey),
    /// The extras name this user, who does not own the activity.
    #[error("the proxy extras are for another user, {0}")]
    WrongUser(UserId),
    /// The extras refer to another record.
    #[error("the proxy extras are for another activity record")]
    WrongRecord,
    /// The `ActivityInfo` or the intent names this component, which is not the record's.
    #[error("the proxy extras are for another component, {0:?}")]
    WrongComponent(ComponentName),
}

impl ProxyExtras {
    /// The extras that start `activity` with `target` for `user`.
    pub fn new(user: UserId, record: Binder, target: Intent, activity: ActivityInfo) -> Self {
        Self {
            user: Some(user),
            record: Some(record),
            target: Some(target),
            activity: Some(activity),
            received: None,
        }
    }

    /// The virtual user, unless the key is absent.
    pub fn user(&self) -> Option<UserId> {
        self.user
    }

    /// The binder of the container's record, unless the key is absent.
    pub fn record(&self) -> Option<Binder> {
        self.record
    }

    /// The guest's intent, unless the key is absent.
    pub fn target(&self) -> Option<&Intent> {
        self.target.as_ref()
    }

    /// The guest's activity, unless the key is absent.
    pub fn activity(&self) -> Option<&ActivityInfo> {
        self.activity.as_ref()
    }

    /// The intent and the activity to put in the stub's place, once the extras are seen to agree
    /// with what the container itself knows: the record's user, binder and component (for an
    /// alias, the alias's name).
    ///
    /// # Errors
    ///
    /// If a key is absent, or the user, the record or a component is another.
    pub fn restore(
        &self,
        user: UserId,
        record: Binder,
        component: &ComponentName,
    ) -> Result<(&Intent, &ActivityInfo), RestoreError> {
        use RestoreError::{Missing, WrongComponent, WrongRecord, WrongUser};

        let found_record = self.record.ok_or(Missing(ProxyKey::Record))?;
        let target = self.target().ok_or(Missing(ProxyKey::Target))?;
        let found_user = self.user.ok_or(Missing(ProxyKey::User))?;
        let activity = self.activity().ok_or(Missing(ProxyKey::Activity))?;
        if found_user != user {
            return Err(WrongUser(found_user));
        }
        if !found_record.is_same_object(record) {
            return Err(WrongRecord);
        }
        let mut named = [Some(activity.component()), target.component()]
            .into_iter()
            .flatten();
        match named.find(|&found| found != component) {
            Some(other) => Err(WrongComponent(other.clone())),
            None => Ok((target, activity)),
        }
    }
}
