//! Scenarios on which a container once went wrong, and variations of them. Faults lie close to each
//! other, in states that sequences from scratch seldom reach.

use std::sync::{Arc, LazyLock};

use arbitrary::Unstructured;
use backstack_model::Api;

use super::swarm::Swarm;
use super::{Chunk, index};
use crate::domain::{Installed, Move};
use crate::player::Position;
use crate::scenario::{self, Script};
use crate::search::shrink::{Placed, placed};

const FILES: [&str; 6] = [
    include_str!("../../../cases/limits.jsonl"),
    include_str!("../../../cases/rare-states.jsonl"),
    include_str!("../../../cases/android.jsonl"),
    include_str!("../../../cases/regressions.jsonl"),
    include_str!("../../../cases/host.jsonl"),
    include_str!("../../../cases/combined.jsonl"),
];

/// The random moves that follow a variation.
pub(in crate::search) const TAIL: usize = 4;

static SCRIPTS: LazyLock<Vec<Script>> = LazyLock::new(|| {
    let parse = |content| scenario::parse(content).expect("a test reads the built-in cases");
    let scripts = FILES.into_iter().flat_map(parse);
    scripts.filter(|it| it.is_for_containers()).collect()
});

pub(in crate::search) struct CornerCase {
    pub(in crate::search) id: &'static str,
    pub(in crate::search) installed: Arc<Installed>,
    moves: Vec<Placed>,
}

pub(crate) fn count() -> u32 {
    SCRIPTS.len() as u32
}

impl CornerCase {
    /// Its expectations are left behind, so it suits any level.
    pub(in crate::search) fn new(number: usize, api: Api) -> Option<Self> {
        let script = SCRIPTS.get(number)?;
        let (installed, moves) = scenario::moves_for_a_container(script, api)?;
        let moves = placed(&installed, &moves);
        Some(Self {
            id: &script.scenario.id,
            installed,
            moves,
        })
    }

    pub(in crate::search) fn len(&self) -> usize {
        self.moves.len()
    }

    pub(in crate::search) fn step(&self, place: usize, position: Position) -> Option<Move> {
        let (step, from) = self.moves.get(place)?;
        step.rebased(from, position.model)
    }

    /// With a random move put in or in the place of one of its own, and more of them at the end.
    /// There is a chunk for each place.
    pub(in crate::search) fn variation<'a>(
        &'a self,
        [edit, swarm]: &[Chunk; 2],
        chunks: &'a [Chunk],
    ) -> impl Fn(usize, Position) -> Option<Move> + use<'a> {
        let (u, swarm) = (&mut Unstructured::new(edit), Swarm::new(swarm));
        let (edited, inserted) = (index(u, self.len() + 1), index(u, 2));
        move |place, position| match place {
            _ if place < edited => self.step(place, position),
            _ if place > edited && place - inserted < self.len() => {
                self.step(place - inserted, position)
            }
            _ => swarm.step(&chunks[place], position, &self.installed),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::player::ContainerRun;

    #[test]
    fn each_case_has_moves_at_each_level() {
        for api in Api::all().filter(|&it| ContainerRun::supports(it)) {
            for (number, script) in SCRIPTS.iter().enumerate() {
                let moves = CornerCase::new(number, api).map_or(0, |it| it.len());
                assert!(moves > 0, "{} at API {api}", script.scenario.id);
            }
        }
    }
}
