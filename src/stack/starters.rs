//! Android's pool of recycled `ActivityStarter`s: `ActivityStarter.DefaultFactory`.
//!
//! Where [`Level::remembers_raised_instance`](super::Level::remembers_raised_instance), a starter
//! that has once brought an instance to the top gives each of its later starts a transition. So it
//! matters which starter a start gets.

use serde::{Deserialize, Serialize};

const MAX_STARTER_COUNT: usize = 3;

/// Whether each starter has raised an instance, in the order in which they are obtained. One that
/// the pool lacks is made new, and so has not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(from = "Stored")]
pub(super) struct StarterPool(pub(super) [bool; MAX_STARTER_COUNT]);

/// A snapshot may know only the next starter.
#[derive(Deserialize)]
#[serde(untagged)]
enum Stored {
    Pool([bool; MAX_STARTER_COUNT]),
    Next(bool),
}

impl From<Stored> for StarterPool {
    fn from(stored: Stored) -> Self {
        match stored {
            Stored::Pool(pool) => Self(pool),
            Stored::Next(next) => Self([next, false, false]),
        }
    }
}

impl StarterPool {
    /// Whether the starter of a call's intent number `starter` has raised an instance.
    pub(super) fn has_raised(self, starter: usize) -> bool {
        self.0.get(starter) == Some(&true)
    }

    pub(super) fn note_raised(&mut self, starter: usize) {
        if let Some(has_raised) = self.0.get_mut(starter) {
            *has_raised = true;
        }
    }

    /// Ends a call that obtained its starters all at once, and gave back the first `recycled` in
    /// order. The last one in is the next one out, and a full pool takes no more.
    pub(super) fn recycle(&mut self, obtained: usize, recycled: usize) {
        let old = self.0;
        let given_back = old.iter().take(recycled).rev();
        let mut pool = given_back.chain(old.iter().skip(obtained));
        self.0 = std::array::from_fn(|_| pool.next() == Some(&true));
    }
}

#[cfg(test)]
mod tests;
