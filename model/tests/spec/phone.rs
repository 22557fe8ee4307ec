//! A device driven by one-line scripts.

use backstack_model::{
    Action, Api, Callback, Caller, Declaration, Device, DocumentLaunchMode, Event, Flags,
    InstanceId, LaunchMode, Options, Refusal, Start, State, Trace,
};

pub struct Phone {
    pub device: Device,
    pub state: State,
    /// Of the last action.
    pub trace: Trace,
    refusal: Option<Refusal>,
    /// Such as `A1`, for each instance so far.
    labels: Vec<String>,
}

impl Phone {
    /// `activities` is such as `A; B singleTop affinity=x`.
    pub fn new(api: u32, activities: &str, options: Options) -> Self {
        let declarations: Vec<_> = activities.split(';').map(declaration).collect();
        let device = Device::new(Api::new(api).unwrap(), &declarations, options).unwrap();
        Self {
            state: device.home(),
            device,
            trace: Trace::new(),
            refusal: None,
            labels: Vec::new(),
        }
    }

    /// `script` is such as `launch A; start B NEW_TASK result from=1; finish 2`. A number is an instance.
    pub fn play(&mut self, script: &str) -> &mut Self {
        for line in script.split(';') {
            let action = self.action(&line.split_whitespace().collect::<Vec<_>>());
            self.act(&action);
        }
        self
    }

    pub fn act(&mut self, action: &Action) {
        self.trace.clear();
        self.refusal = self
            .device
            .step(&mut self.state, action, &mut self.trace)
            .err();
        for event in self.trace.events() {
            if let Event::Created(id, activity) = *event {
                self.labels
                    .push(format!("{}{}", self.device.name(activity), id.get()));
            }
        }
    }

    /// The refusal, or else the tasks from back to front. `!` marks an instance that has just got
    /// `onNewIntent`, and `~` one that is paused.
    pub fn picture(&self) -> String {
        if let Some(refusal) = self.refusal {
            return format!("{refusal:?}");
        }
        let draw = |instance: &backstack_model::Instance| {
            let mut callbacks = self.trace.callbacks();
            let intent =
                callbacks.any(|(to, c)| to == instance.id() && matches!(c, Callback::NewIntent(_)));
            let paused = instance.lifecycle() == backstack_model::Lifecycle::Paused;
            let marks = ["!".repeat(intent.into()), "~".repeat(paused.into())].concat();
            format!("{}{marks}", self.label(instance.id()))
        };
        let tasks = self.state.tasks();
        let mut tasks: Vec<_> = tasks
            .map(|task| {
                task.instances()
                    .iter()
                    .map(draw)
                    .collect::<Vec<_>>()
                    .join(" ")
            })
            .collect();
        tasks.insert(self.state.home_position(), "home".to_owned());
        tasks.join(" | ")
    }

    /// What the apps saw of the last action.
    pub fn calls(&self) -> String {
        let describe = |event: &Event| match *event {
            Event::Callback(id, Callback::Result { result_code, .. }) => {
                Some(format!("{}.result({result_code})", self.label(id)))
            }
            Event::Callback(id, callback) => {
                Some(format!("{}.{}", self.label(id), callback.name()))
            }
            Event::ProcessStarted(process, _) => {
                Some(format!("+{}", self.device.process_name(process)))
            }
            _ => None,
        };
        let calls: Vec<_> = self.trace.events().iter().filter_map(describe).collect();
        calls.join(" ")
    }

    pub fn recents(&self) -> Vec<&str> {
        let listings = self.state.recents();
        listings
            .map(|listing| self.device.name(listing.identity()))
            .collect()
    }

    fn label(&self, id: InstanceId) -> &str {
        &self.labels[id.get() as usize - 1]
    }

    fn action(&self, words: &[&str]) -> Action {
        let activity = |name| self.device.find(name).unwrap();
        let task = |number| self.state.task_of(instance(number)).unwrap().id();
        match *words {
            ["launch", name] => Action::Launch {
                activity: activity(name),
                user: 0,
            },
            ["launch", name, user] => Action::Launch {
                activity: activity(name),
                user: user.parse().unwrap(),
            },
            ["start", name, ref details @ ..] => self.start(name, details).into(),
            ["back"] => Action::Back,
            ["home"] => Action::Home,
            ["finish", number] => Action::Finish {
                instance: instance(number),
                result_code: -1,
            },
            ["return", number] => Action::Return(task(number)),
            ["swipe", number] => Action::Swipe(task(number)),
            ["kill", name] => Action::Kill {
                activity: activity(name),
                user: 0,
            },
            _ => panic!("unknown step {words:?}"),
        }
    }

    pub fn start(&self, name: &str, details: &[&str]) -> Start {
        let target = self.device.find(name).unwrap();
        let context = Caller::Context(target);
        let caller = self
            .state
            .top()
            .map_or(context, |top| Caller::Instance(top.id()));
        let mut start = Start::new(caller, target, Flags::empty());
        for &detail in details {
            match detail.split_once('=').unwrap_or((detail, "")) {
                ("result", _) => start.request_code = Some(0),
                ("finishCaller", _) => start.finish_caller = true,
                ("context", _) => start.caller = context,
                ("from", number) => start.caller = Caller::Instance(instance(number)),
                ("display", display) => start.display = display.parse().ok(),
                ("data", data) => start.intent.filter.data = data.parse().unwrap(),
                ("kind", kind) => start.intent.filter.kind = kind.parse().unwrap(),
                (flag, _) => start.intent.flags |= Flags::from_name(flag).unwrap(),
            }
        }
        start
    }
}

pub fn instance(number: &str) -> InstanceId {
    InstanceId::new(number.parse().unwrap()).unwrap()
}

fn declaration(text: &str) -> Declaration {
    let mut words = text.split_whitespace();
    let mut declared = Declaration::new("app", words.next().unwrap());
    for word in words {
        match word.split_once('=').unwrap_or((word, "")) {
            ("singleTop", _) => declared.launch_mode = LaunchMode::SingleTop,
            ("singleTask", _) => declared.launch_mode = LaunchMode::SingleTask,
            ("singleInstance", _) => declared.launch_mode = LaunchMode::SingleInstance,
            ("perTask", _) => declared.launch_mode = LaunchMode::SingleInstancePerTask,
            ("neverDocument", _) => declared.document_launch_mode = DocumentLaunchMode::Never,
            ("icon", _) => declared.launcher = true,
            ("reparents", _) => declared.allow_task_reparenting = true,
            ("relinquishes", _) => declared.relinquish_task_identity = true,
            ("finishOnLaunch", _) => declared.finish_on_task_launch = true,
            ("translucent", _) => declared.translucent = true,
            ("affinity", name) => declared.task_affinity = Some(name.to_owned()),
            ("package", name) => declared.package = name.to_owned(),
            ("process", name) => declared.process = Some(name.to_owned()),
            ("alias", name) => declared.target_activity = Some(name.to_owned()),
            ("sdk", level) => declared.target_sdk = level.parse().ok(),
            _ => panic!("unknown attribute {word}"),
        }
    }
    declared
}
