//! A container that is checked from its own `cargo test`. This one embeds `backstack::Stack`.

use std::sync::Arc;

use backstack::{ActivityResult, Command, Config, Stack, Time};
use backstack_conformance::subject::*;
use backstack_conformance::{Verdict, Verify};

struct MyContainer(About);

impl Container for MyContainer {
    fn about(&self) -> &About {
        &self.0
    }

    fn boot(&self, guests: &Arc<Guests>) -> Result<Box<dyn Subject>, Ended> {
        let mut config = Config::new("com.example.host");
        config.api_level = guests.api_level();
        let mut stack = Stack::new(config).map_err(Ended::new)?;
        for user in guests.users() {
            for package in guests.packages() {
                stack.install(Time(0), user, package).map_err(Ended::new)?;
            }
        }
        Ok(Box::new(MyStack(stack)))
    }
}

struct MyStack(Stack);

impl Subject for MyStack {
    fn handle(&mut self, now: Time, event: &Event, host: &mut dyn Host) -> Handled {
        let stack = &mut self.0;
        let commands = match *event {
            Event::Start { caller, intents } => {
                let started = stack.start(now, caller.into(), intents[0].clone());
                Ok(started.map_err(Ended::new)?.commands)
            }
            Event::Finish { who, .. } => stack.finish(now, who.record, ActivityResult::CANCELED),
            Event::Back(who) => stack.back(now, who.record, ActivityResult::CANCELED),
            Event::Created(who) => stack.created(now, who.into()),
            Event::Resumed(who) => stack.resumed(now, who.user, who.token),
            Event::Stopped(who) => stack.stopped(now, who.user, who.token),
            Event::Destroyed(who) => stack.destroyed(now, who.user, who.token),
            Event::Idle => Ok(stack.sync(now, host.recent_tasks())),
            Event::Tick => Ok(stack.tick(now)),
            // The other events belong to features that this container does not declare.
            _ => Ok(Vec::new()),
        };
        let mut commands = commands.unwrap_or_default();
        loop {
            commands.iter().for_each(|command| host.execute(command));
            if commands.last() != Some(&Command::Sync) {
                return Ok(None);
            }
            commands = stack.sync(now, host.recent_tasks());
        }
    }
}

fn main() {
    let config = Config::new("com.example.host");
    let mut about = About::new("my-container", "1.0", config.slots);
    (about.extra_stubs, about.launch_timeout) = (config.extra_stubs, config.launch_timeout);
    about.features = Features::SINGLE_TOP | Features::SINGLE_TASK | Features::CLEAR_TOP;

    let report = Verify::new(MyContainer(about)).run().expect("usable input");
    println!("{report}");
    assert_eq!(report.verdict(), Verdict::Pass);
}

#[test]
fn guests_see_what_they_would_natively() {
    main();
}
