//! Activities that finish before the host has created their stubs.

use backstack::{ActivityResult, Flags};

use crate::phone::*;

/// `B` and `C` have never shown.
fn with_unshown(extra_stubs: u8) -> Phone {
    let activities = ["A", "B", "C", "D", "other/E"].map(activity);
    let mut phone = Phone::configured(config(2, extra_stubs), activities);
    phone.launch("A");
    phone.start_all(&["B", "C", "D"]);
    phone
}

#[test]
fn a_clear_leaves_no_stub_behind_however_few_classes_there_are() {
    for extra_stubs in [0, 1, 7] {
        let mut phone = with_unshown(extra_stubs);
        phone.start_with("B", Flags::CLEAR_TOP);
        assert_eq!(phone.tasks(), [["A", "B"]]);

        let mut phone = with_unshown(extra_stubs);
        phone.start_with("D", Flags::NEW_TASK | Flags::CLEAR_TASK);
        assert_eq!(phone.tasks(), [["D"]]);
        assert_eq!(phone.deviations, []);
    }
}

#[test]
fn one_in_a_background_task_goes_and_the_order_stays() {
    let mut phone = with_unshown(7);
    let b = phone.ids()[0][1];
    phone.launch("other/E");

    phone.call(|stack, now| stack.finish(now, b, ActivityResult::CANCELED));

    assert_eq!(phone.tasks(), [vec!["A", "C", "D"], vec!["E"]]);
    assert_eq!(phone.above_home(), 1);
}

#[test]
fn one_beneath_a_stub_of_its_class_goes_when_it_would_show() {
    let mut phone = with_unshown(0);
    let c = phone.ids()[0][2];

    phone.finish(c);
    assert_eq!(phone.tasks(), [["A", "B", "C", "D"]]);

    phone.back();
    assert_eq!(phone.tasks(), [["A", "B"]]);
}
