//! New intents and results on their way to an activity.
//!
//! A letter goes to the guest's process as soon as the receiver has a token, and waits there until
//! the receiver resumes. The stack keeps a copy until then: the process may die, or the receiver be
//! re-created, and on Android neither would lose it.

use serde::{Deserialize, Serialize};

use super::Stack;
use super::record::{Debt, Heard};
use super::state::State;
use crate::{ActivityId, ActivityResult, Command, Intent, ResultRequest};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Letter {
    pub(super) to: ActivityId,
    pub(super) content: Content,
    pub(super) handed_over: bool,
    /// Android would deliver it on the spot, even if the same call goes on to cover the receiver
    /// or to finish it.
    pub(super) at_once: bool,
    /// Its receiver had no process to hand it to. It stays here until the receiver is on top: one
    /// that comes back beneath a translucent activity would otherwise read it too early.
    pub(super) belated: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Content {
    NewIntent(Intent),
    Result(ResultRequest, ActivityResult),
}

impl State {
    pub(super) fn post(&mut self, to: ActivityId, content: Content) {
        let receiver = self.record(to);
        let reachable = receiver.token.is_some() && receiver.heard != Heard::ProcessDied;
        let at_once = reachable && content.is_read_by(to, &self.showed);
        self.mail.push(Letter {
            to,
            content,
            handed_over: false,
            at_once,
            belated: !reachable,
        });
    }

    /// Sends a result, unless the asker has finished.
    pub(super) fn answer(&mut self, debt: &Debt, result: ActivityResult) {
        if self.live(debt.to).is_some() {
            self.post(debt.to, Content::Result(debt.request.clone(), result));
        }
    }

    /// Takes back what `from` has not read, to hand it to `to`.
    pub(super) fn readdress(&mut self, from: ActivityId, to: ActivityId) {
        // An intent is what a re-created instance comes to the top for. Anything else that is due
        // at once cannot wait for it, and goes to the old one.
        let on_top = self.top() == Some(to);
        let stays =
            |it: &Letter| it.at_once && !(on_top && matches!(it.content, Content::NewIntent(_)));
        for letter in self
            .mail
            .iter_mut()
            .filter(|it| it.to == from && !stays(it))
        {
            (letter.to, letter.handed_over, letter.belated) = (to, false, !letter.at_once);
        }
    }

    /// An activity reads what waits in its process as it resumes.
    pub(super) fn drop_mail_read_by(&mut self, id: ActivityId) {
        self.mail.retain(|it| !(it.handed_over && it.to == id));
    }
}

impl Content {
    /// A paused activity takes a new intent, and only the resumed one a result.
    fn is_read_by(&self, receiver: ActivityId, showing: &[ActivityId]) -> bool {
        match self {
            Self::NewIntent(_) => showing.contains(&receiver),
            Self::Result(..) => showing.first() == Some(&receiver),
        }
    }
}

impl Stack {
    pub(super) fn deliver_mail(&mut self) {
        if self.state.mail.is_empty() {
            return;
        }
        let mut mail = std::mem::take(&mut self.state.mail);
        let top = self.state.top();
        let is_due = |it: &&mut Letter| !it.handed_over && (!it.belated || top == Some(it.to));
        for letter in mail.iter_mut().filter(is_due) {
            let record = self.state.record(letter.to);
            let Some(token) = record.token.filter(|_| record.heard != Heard::ProcessDied) else {
                continue;
            };
            (letter.handed_over, letter.belated) = (true, false);
            self.commands.push(match letter.content.clone() {
                Content::NewIntent(intent) => Command::DeliverNewIntent { token, intent },
                Content::Result(request, result) => Command::DeliverResult {
                    token,
                    request,
                    result,
                },
            });
        }
        mail.retain(|letter| !(letter.at_once && letter.handed_over));
        self.state.mail = mail;
    }
}
