//! Embeds the stack in a toy container whose host prints what a real one would do.
//!
//! Run it with `cargo run --example embed`, or add `-- --manifest` for the stubs' manifest entries.

use std::error::Error;

use backstack::extras::{Layout, Parcel};
use backstack::{
    ActivityId, ActivityInfo, ActivityResult, Caller, Command, ComponentName, Config, Created,
    HostTaskId, Intent, Package, Place, ProxyExtras, RecentTask, Recents, ResultRequest, Stack,
    Time, Token, UserId,
};

type Result<T = (), E = Box<dyn Error>> = std::result::Result<T, E>;
type Callback = fn(&mut Stack, Time, UserId, Token) -> Result<Vec<Command>, backstack::Error>;

const USER: UserId = UserId(0);
const LAYOUT: Layout = Layout::Api35;
/// The example needs only one task.
const TASK: HostTaskId = HostTaskId(41);

struct Container {
    stack: Stack,
    /// Stands for `SystemClock.uptimeMillis`.
    now: Time,
    /// Stands for `ActivityManager.getAppTasks`.
    task: Option<RecentTask>,
    /// The extras of the stub that the host is about to launch.
    launching: Option<Parcel>,
}

impl Container {
    /// The container's half of the contract: one platform call for each command.
    fn run(&mut self, commands: Vec<Command>) -> Result {
        for command in commands {
            match command {
                Command::StartProcess { slot, process } => {
                    println!("  start process {slot} as {}", process.name());
                }
                Command::StartStub {
                    stub,
                    flags,
                    extras,
                    place,
                } => {
                    println!(
                        "  start {} {place:?} {flags:?}",
                        self.stack.config().component(stub)
                    );
                    self.launching = Some(extras.encode(LAYOUT)?);
                    if let Place::NewTask(tag) = place {
                        self.task = Some(RecentTask::new(TASK, Some(tag), 0).with_visible(true));
                    }
                    self.task.iter_mut().for_each(|task| task.activities += 1);
                }
                Command::Finish(token) => {
                    println!("  finish {token}");
                    self.task.iter_mut().for_each(|task| task.activities -= 1);
                }
                Command::DeliverResult {
                    token,
                    request,
                    result,
                } => {
                    println!(
                        "  onActivityResult({}, {}) on {token}",
                        request.code, result.code
                    );
                }
                Command::Sync => self.sync()?,
                other => return Err(format!("this toy host cannot do {other:?}").into()),
            }
        }
        Ok(())
    }

    fn sync(&mut self) -> Result {
        self.now.0 += 10;
        let commands = self.stack.sync(
            self.now,
            Recents {
                tasks: self.task.as_slice(),
                cut: false,
            },
        );
        self.run(commands)
    }

    /// The hook on a guest's `startActivity`, and on the container's own launcher.
    fn start(&mut self, caller: Caller, intent: Intent) -> Result {
        self.sync()?;
        let attempt = self.stack.start_activity(self.now, caller, intent);
        self.run(attempt.commands)?;
        attempt.outcome?;
        Ok(())
    }

    /// The hook on the host's launch of a stub, which swaps the guest in.
    fn launch(&mut self, token: Token) -> Result<ActivityId> {
        let parcel = self.launching.take().ok_or("no stub was started")?;
        let extras = ProxyExtras::decode(&parcel.bytes, &parcel.binders, LAYOUT)?;
        let guest = self.stack.restore(&extras)?;
        println!("  launch {} as {token}", guest.info.component());

        let created = Created {
            user: USER,
            activity: guest.activity,
            task: TASK,
            token,
        };
        let commands = self.stack.created(self.now, created)?;
        self.run(commands)?;
        self.report(Stack::resumed, token)?;
        Ok(guest.activity)
    }

    /// The hook on a guest's `finish`.
    fn finish(&mut self, token: Token, result: ActivityResult) -> Result {
        self.sync()?;
        let activity = self.stack.activity_by_token(USER, token)?.id();
        let commands = self.stack.finish(self.now, activity, result)?;
        self.run(commands)
    }

    /// The hooks on the lifecycle. A callback that is refused was stale, which is no failure.
    fn report(&mut self, callback: Callback, token: Token) -> Result {
        let commands = callback(&mut self.stack, self.now, USER, token).unwrap_or_default();
        self.run(commands)?;
        self.sync()
    }
}

fn main() -> Result {
    let mut config = Config::new("org.box");
    // On a device, `Build.VERSION.SDK_INT`.
    config.api_level = 35;
    if std::env::args().any(|argument| argument == "--manifest") {
        print!("{}", config.manifest_entries()?);
        return Ok(());
    }

    let [inbox, picker] =
        ["Inbox", "Picker"].map(|name| ComponentName::new("com.mail", format!("com.mail.{name}")));
    let mail = Package::new("com.mail")
        .with_activity(ActivityInfo::new(inbox.clone()))
        .with_activity(ActivityInfo::new(picker.clone()).with_process(":picker"));
    let mut container = Container {
        stack: Stack::new(config)?,
        now: Time(0),
        task: None,
        launching: None,
    };
    let commands = container.stack.install(container.now, USER, mail)?;
    container.run(commands)?;
    let (inbox_token, picker_token) = (Token(0xa1), Token(0xa2));

    println!("The user taps the icon.");
    container.start(Caller::Launcher(USER), Intent::launcher(inbox))?;
    let inbox = container.launch(inbox_token)?;

    println!("Inbox starts Picker for a result.");
    let request = ResultRequest { code: 7, who: None };
    container.start(Caller::ForResult(inbox, request), Intent::to(picker))?;
    container.launch(picker_token)?;
    container.report(Stack::stopped, inbox_token)?;
    println!("\n{}", container.stack.dump());

    println!("Picker finishes with RESULT_OK.");
    container.finish(picker_token, ActivityResult::OK)?;
    container.report(Stack::resumed, inbox_token)?;
    container.report(Stack::destroyed, picker_token)?;
    print!("\n{}", container.stack.dump());
    Ok(())
}
