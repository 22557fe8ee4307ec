//! Several moves at a time, so that a subject in another process gets their events in batches.

use std::sync::Arc;

use parking_lot::{Mutex, MutexGuard};

use super::{Space, was_made};
use crate::domain::{Halt, Move};
use crate::player::{Lockstep, Snapshot, Target};
use crate::support::interleave::Interleaver;

/// One pair of sides for each of the target's lanes.
pub(super) struct Lanes {
    space: Arc<Space>,
    lanes: Vec<Arc<Mutex<Lane>>>,
    interleaver: Interleaver<'static>,
}

pub(super) struct Lane {
    pub(super) sides: Box<dyn Lockstep>,
    /// Whether its latest move could be made.
    pub(super) is_made: Result<bool, Halt>,
    /// That of the state which it led to, if the search can go on from there.
    pub(super) fingerprint: Option<u64>,
}

pub(super) fn uncopied() -> Halt {
    Halt::Ended("it can no longer be copied".into())
}

impl Lanes {
    pub(super) fn new(
        space: &Space,
        first: Box<dyn Lockstep>,
        target: &Target,
    ) -> Result<Self, Halt> {
        let others = (1..target.lanes()).map(|_| target.lockstep(&space.installed));
        let lanes = std::iter::once(Ok(first)).chain(others).map(|sides| {
            Ok(Arc::new(Mutex::new(Lane {
                sides: sides?,
                is_made: Ok(false),
                fingerprint: None,
            })))
        });
        Ok(Self {
            space: Arc::new(space.clone()),
            lanes: lanes.collect::<Result<_, Halt>>()?,
            interleaver: Interleaver::default(),
        })
    }

    pub(super) fn len(&self) -> usize {
        self.lanes.len()
    }

    pub(super) fn moves_in(&mut self, state: &Snapshot) -> Result<Vec<Move>, Halt> {
        let sides = &mut self.lanes[0].lock().sides;
        sides.restore(state).ok_or_else(uncopied)?;
        Ok(self.space.moves(sides.position()))
    }

    /// Makes each move in `state`, and gives its lane. There must be no more moves than lanes.
    pub(super) fn make(
        &mut self,
        state: &Arc<Snapshot>,
        moves: &[Move],
    ) -> impl Iterator<Item = MutexGuard<'_, Lane>> + use<'_> {
        let lanes = &self.lanes[..moves.len()];
        let jobs = lanes.iter().zip(moves).map(|(lane, step)| {
            let (lane, step) = (lane.clone(), step.clone());
            let (space, state) = (self.space.clone(), state.clone());
            // Nothing else touches this lane while the job waits for its turn.
            move || lane.lock().make(&space, &state, &step)
        });
        self.interleaver.run(self.lanes.len(), jobs);
        lanes.iter().map(|it| it.lock())
    }
}

impl Lane {
    fn make(&mut self, space: &Space, state: &Snapshot, step: &Move) {
        let sides = &mut *self.sides;
        let restored = sides.restore(state).ok_or_else(uncopied);
        self.is_made = restored.and_then(|()| was_made(sides.step(step)));
        let goes_on = self.is_made == Ok(true)
            && sides.log().can_go_on()
            && space.goes_on_from(sides.position());
        self.fingerprint = goes_on.then(|| sides.fingerprint());
    }
}

/// Stops at the first error.
pub(super) fn each_in_a_lane<T: Send>(
    target: &Target,
    items: impl Iterator<Item = T>,
    job: impl Fn(T) -> Result<(), Halt> + Sync,
) -> Result<(), Halt> {
    let (halt, job) = (&Mutex::new(None), &job);
    let jobs = items.take_while(|_| halt.lock().is_none()).map(|item| {
        move || {
            if let Err(error) = job(item) {
                halt.lock().get_or_insert(error);
            }
        }
    });
    Interleaver::default().run(target.lanes(), jobs);
    halt.lock().take().map_or(Ok(()), Err)
}
