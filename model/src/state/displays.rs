//! The order of the displays. That of the tasks tells it, but a display keeps its place when empty.

use super::{DisplayId, State};

impl State {
    /// Whether `display` is behind `other`. The order must have been written down.
    pub(crate) fn is_display_behind(&self, display: DisplayId, other: DisplayId) -> bool {
        let place = |display| self.display_order.iter().position(|&it| it == display);
        place(display) < place(other)
    }

    /// Writes the order down. A display that has no place yet goes behind all others.
    pub(crate) fn add_to_display_order(&mut self, display: DisplayId) {
        if self.display_order.is_empty() {
            self.display_order
                .extend(self.tasks.iter().map(|task| task.display));
            self.display_order.dedup();
        }
        if !self.display_order.contains(&display) {
            self.display_order.insert(0, display);
        }
    }

    /// Returns whether it was not in front.
    pub(crate) fn raise_in_display_order(&mut self, display: DisplayId) -> bool {
        let moves = self
            .display_order
            .last()
            .map_or(self.focused_display(), |&it| it)
            != display;
        if moves {
            self.add_to_display_order(display);
            self.display_order.retain(|it| *it != display);
            self.display_order.push(display);
        }
        moves
    }

    /// Drops the empty displays at the back, where a new one would be too.
    pub(crate) fn forget_rear_displays(&mut self) {
        if let Some(rear) = (self.display_order.iter()).position(|&it| it == self.tasks[0].display)
        {
            self.display_order.drain(..rear);
            if self.display_order.len() == 1 {
                self.display_order.clear();
            }
        }
    }
}
