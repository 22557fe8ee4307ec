use std::collections::HashSet;

use super::*;
use crate::state::InstanceMarks;
use crate::{Api, Callback, Flags, Instance, Options, State, Switch, Transition};

const ONE: NonZeroUsize = NonZeroUsize::MIN;

fn topic(api: u32, name: &str) -> Search {
    let mut suite = Search::suite(Api::new(api).unwrap()).into_iter();
    suite.find(|&(topic, _)| topic == name).unwrap().1
}

/// What Android itself breaks.
fn expected_violations(api: Api) -> HashSet<Property> {
    let known = [
        (Property::SingleInstanceUnique, 23..=33),
        (Property::SingleInstanceAlone, 23..=33),
        (Property::SingleInstanceAlone, 35..=37),
        (Property::ResultsAnsweredOnce, 35..=35),
        (Property::OneResumed, 35..=35),
    ];
    let here = known
        .into_iter()
        .filter(|(_, levels)| levels.contains(&api.level()));
    here.map(|(property, _)| property).collect()
}

fn assert_replays(device: &Device, violation: &Violation) {
    let (action, earlier) = violation.actions.split_last().unwrap();
    let mut before = device.home();
    for action in earlier {
        device.step(&mut before, action, &mut Trace::new()).unwrap();
    }
    let (mut after, mut trace) = (before.clone(), Trace::new());
    device.step(&mut after, action, &mut trace).unwrap();
    let step = Transition {
        device,
        before: &before,
        action,
        after: &after,
        trace: &trace,
    };
    assert!(!violation.property.holds(&step), "{violation:?}");
}

#[test]
fn every_level_fires_all_its_rules_and_breaks_only_what_android_breaks() {
    for api in Api::all() {
        let (mut fired, mut at_stake, mut broken) =
            (RuleSet::default(), HashSet::new(), HashSet::new());
        for (name, search) in Search::suite(api) {
            let report = search.check(ONE);
            assert!(report.complete, "{name} at {api}");
            assert!(report.fired.iter().eq(report.times_fired.into_keys()));
            assert!(report.at_stake.iter().eq(report.times_at_stake.keys()));
            fired |= report.fired;
            at_stake.extend(report.at_stake);
            for violation in report.violations {
                assert_replays(search.device(), &violation);
                assert!(
                    expected_violations(api).contains(&violation.property),
                    "{name} at {api}: {violation:?}"
                );
                broken.insert(violation.property);
            }
        }
        let rules = Rule::ALL.iter().copied();
        let applicable: RuleSet = rules.filter(|rule| rule.applies_at(api)).collect();
        assert_eq!(
            applicable.without(fired),
            RuleSet::default(),
            "never fired at {api}"
        );
        assert_eq!(
            fired.without(applicable),
            RuleSet::default(),
            "should not fire at {api}"
        );
        assert_eq!(at_stake.len(), Property::ALL.len(), "at {api}");
        assert_eq!(broken, expected_violations(api), "at {api}");
    }
}

fn assert_refusal_starts_nothing(action: &Action, trace: &Trace) {
    let started = trace.fired().contains(Rule::Push) || trace.fired().contains(Rule::NewTask);
    assert!(
        !started || matches!(action, Action::StartAll { .. }),
        "{action:?}"
    );
}

/// A search with no shortcut: whole states, and every action run.
fn plain_search(search: &Search) -> (u64, u64, BTreeMap<Rule, u64>) {
    let device = search.device();
    let (mut seen, mut queue) = (HashSet::from([device.home()]), vec![device.home()]);
    let (mut transitions, mut fired) = (0, BTreeMap::new());
    while let Some(state) = queue.pop() {
        let mut actions = Vec::new();
        search.alphabet().actions(device, &state, &mut actions);
        for action in &actions {
            let (mut next, mut trace) = (state.clone(), Trace::rules_only());
            if device.step(&mut next, action, &mut trace).is_err() {
                assert_refusal_starts_nothing(action, &trace);
            }
            transitions += 1;
            for rule in trace.fired().iter() {
                *fired.entry(rule).or_default() += 1;
            }
            if search.bounds().contain(&next) && seen.insert(next.clone()) {
                queue.push(next);
            }
        }
    }
    (seen.len() as u64, transitions, fired)
}

#[test]
fn packing_states_and_sharing_runs_between_flags_lose_nothing() {
    for api in [24, 29, 36] {
        for (name, search) in Search::suite(Api::new(api).unwrap()) {
            let report = search.check(ONE);
            let found = (report.states, report.transitions, report.times_fired);
            assert_eq!(found, plain_search(&search), "{name} at {api}");
        }
    }
}

#[test]
fn every_flag_is_tracked_when_runs_are_shared() {
    let mut search = topic(36, "reset");
    search.alphabet.flag_sets = Flags::all()
        .iter()
        .flat_map(|flag| [flag, flag | Flags::NEW_TASK, flag | Flags::NEW_DOCUMENT])
        .collect();
    let device = Device::new(
        Api::NEWEST,
        search.device.declarations(),
        Options::detailed(),
    );
    let search = Search::new(device.unwrap(), search.alphabet, Bounds::new(1, 1));
    assert!(search.flag_tables.len() > 1);
    let report = search.check(ONE);
    assert_eq!(
        (report.states, report.transitions, report.times_fired),
        plain_search(&search)
    );
}

#[test]
fn a_search_that_runs_out_of_budget_is_incomplete() {
    let Search {
        device, alphabet, ..
    } = topic(36, "launch modes");
    let search = Search::new(device, alphabet, Bounds::new(6, 4));
    assert!(!search.with_budget(ONE).check(ONE).complete);
}

#[test]
fn threads_change_neither_the_counts_nor_the_shortest_violation() {
    let search = topic(33, "results");
    let report = search.check(ONE);
    assert_eq!(search.check(NonZeroUsize::new(2).unwrap()), report);
    let [violation] = &report.violations[..] else {
        panic!("{report:?}")
    };
    assert_eq!(violation.property, Property::SingleInstanceUnique);
    assert_eq!(violation.actions.len(), 4);
}

#[test]
fn a_search_of_states_alone_finds_the_same_states_and_violation() {
    let full = topic(33, "results").check(ONE);
    let mut search = topic(33, "results").states_only(Property::ALL);
    search.bounds.instances += 1;
    assert_eq!(
        search.check(ONE).violations[0].property,
        full.violations[0].property
    );
    search.bounds.instances -= 1;
    assert_eq!(search.check(ONE).states, full.states);
}

/// The suite keeps topics apart to stay exhaustive. These walks mix them all, and go deep.
#[test]
fn long_walks_over_every_feature_keep_the_properties() {
    const SEED: u64 = 0x5eed_0fa1_1fea_7053;
    let mut random = SEED;
    let mut below = |limit: usize| {
        random = random
            .wrapping_mul(6_364_136_223_846_793_005)
            .wrapping_add(1);
        (random >> 33) as usize % limit
    };
    let suite = Search::suite(Api::NEWEST);
    let mut pool: Vec<_> = suite
        .iter()
        .flat_map(|(_, search)| search.device.declarations().to_vec())
        .collect();
    pool.retain(|declared| declared.target_activity.is_none());
    for (walk, api) in Api::all().cycle().take(450).enumerate() {
        let declare = |name: &str| {
            let (mut declared, other) = (pool[below(pool.len())].clone(), &pool[below(pool.len())]);
            declared.name = name.to_owned();
            declared.task_affinity.clone_from(&other.task_affinity);
            declared.allow_task_reparenting = below(3) == 0;
            declared.relinquish_task_identity = below(5) == 0;
            declared.launcher = true;
            declared
        };
        let mut declarations = ["A", "B", "C", "D"].map(declare);
        declarations[3].target_activity = (walk % 3 == 0).then(|| "A".to_owned());
        let options = Options {
            recents_trimming: walk % 5 == 0,
            ..Options::detailed()
        };
        let device = Device::new(api, &declarations, options).unwrap();
        let (alphabet, mut state) = (everything(&device), device.home());
        let mut android_breaks = expected_violations(api);
        for _ in 0..80 {
            let mut actions = Vec::new();
            alphabet.actions(&device, &state, &mut actions);
            if below(2) == 0 {
                actions.retain(|action| !matches!(action, Action::Start(_)));
            }
            let mut action = actions.swap_remove(below(actions.len()));
            if let Action::Start(start) = &mut action {
                start.intent.flags = Flags::all().iter().filter(|_| below(5) == 0).collect();
            }
            state = checked_step(&device, &state, &action, &mut android_breaks).unwrap_or_else(
                |broken| panic!("seed {SEED:#x}, walk {walk}: {action:?} breaks {broken}"),
            );
        }
    }
}

fn everything(device: &Device) -> Alphabet {
    Alphabet {
        users: vec![0, 10],
        displays: vec![None, None, Some(0), Some(1)],
        from_any_instance: true,
        from_context: true,
        from_task: true,
        for_result: true,
        finish_caller: true,
        start_all: true,
        finish_any: true,
        recents: true,
        move_tasks: true,
        kill: true,
        screen: true,
        ..Alphabet::new(device)
    }
}

/// Leaves out the properties that Android need not have kept on this walk.
fn checked_step(
    device: &Device,
    before: &State,
    action: &Action,
    android_breaks: &mut HashSet<Property>,
) -> Result<State, Property> {
    let (mut after, mut trace) = (before.clone(), Trace::new());
    if device.step(&mut after, action, &mut trace).is_err() {
        assert_refusal_starts_nothing(action, &trace);
    }
    assert_eq!(State::from_words(&after.words()), after);
    let step = Transition {
        device,
        before,
        action,
        after: &after,
        trace: &trace,
    };
    // These two ways into a given task skip the search for an instance, at every level.
    if trace.fired().contains(Rule::NamedTask) {
        android_breaks.insert(Property::SingleInstanceAlone);
    }
    if trace.fired().contains(Rule::RecentsRestart) {
        android_breaks.insert(Property::SingleInstanceUnique);
    }
    // What Android creates or moves beneath a translucent task, it can leave resumed.
    let resumes_tops =
        device.has(Switch::CreatedTaskTopResumes) || device.has(Switch::AttachResumesTaskTops);
    let is_created_beneath = |(id, callback)| {
        callback == Callback::Create && after.top().is_some_and(|top| top.id() != id)
    };
    if trace.fired().contains(Rule::Translucent)
        && (trace.fired().contains(Rule::OnDisplay)
            || resumes_tops && trace.callbacks().any(is_created_beneath))
    {
        android_breaks.extend([Property::OneResumed, Property::LifecycleOrder]);
    }
    let is_ahead = |it: &Instance| it.has(InstanceMarks::RESUMED_IN_APP);
    if after.instances().iter().any(is_ahead) {
        android_breaks.extend([Property::OneResumed, Property::LifecycleOrder]);
    }
    let mut kept = Property::ALL
        .iter()
        .filter(|property| !android_breaks.contains(property));
    match kept.find(|property| !property.holds(&step)) {
        Some(&broken) => Err(broken),
        None => Ok(after),
    }
}
