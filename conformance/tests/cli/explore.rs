//! `backstack explore`

use std::io::{BufRead, BufReader, Read, Write};
use std::net::{TcpListener, TcpStream};
use std::process::{Child, Stdio};

use serde_json::Value;

use crate::run::VERSION_1;
use crate::support::Folder;

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(folder: &Folder, args: &[&str]) -> Self {
        let mut command = folder.command(&[&["explore", "--port", "0"], args].concat());
        let mut server = Self {
            child: command.stdout(Stdio::piped()).spawn().unwrap(),
            address: String::new(),
        };
        let mut line = String::new();
        let mut out = BufReader::new(server.child.stdout.take().unwrap());
        out.read_line(&mut line).unwrap();
        server.address = line.split('/').nth(2).unwrap().to_owned();
        assert!(server.address.starts_with("127.0.0.1:"), "{line}");
        server
    }

    fn get(&self, path: &str) -> String {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "GET {path} HTTP/1.0\r\n\r\n").unwrap();
        let mut response = String::new();
        stream.read_to_string(&mut response).unwrap();
        response.split_once("\r\n\r\n").unwrap().1.to_owned()
    }

    /// The last of `actions`, which are taken one after another from home.
    fn follow(&self, actions: &[&str]) -> Value {
        let (mut path, mut last) = ("/.states/0".to_owned(), Value::Null);
        for action in actions {
            let steps: Vec<Value> = serde_json::from_str(&self.get(&path)).unwrap();
            last = (steps.into_iter().find(|it| it["action"] == *action)).expect(action);
            path += &format!("/{}", last["actionIndex"]);
        }
        last
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn states_and_actions_are_in_words() {
    let folder = Folder::new();
    folder.write("ui/app.js", "the user's own");
    let server = Server::start(&folder, &[]);

    let step = server.follow(&["tap the icon of Main", "start SingleTop", "start SingleTop"]);

    let (state, outcome) = (step["state"].to_string(), step["outcome"].to_string());
    assert!(state.contains("SingleTop#2: resumed"), "{state}");
    assert!(outcome.contains("SingleTop#2.onNewIntent"), "{outcome}");
    assert!(server.get("/.status").contains("one-resumed"));
    assert!(server.get("/app.js").len() > 1000);
}

#[test]
fn an_app_is_explored_with_the_flags_asked_for() {
    let scenarios: Value = serde_json::from_str(VERSION_1).unwrap();
    let folder = Folder::new();
    folder.write("s.json", scenarios[0].to_string());
    let server = Server::start(&folder, &["s.json", "--flags", "CLEAR_TOP|NO_HISTORY"]);

    let steps = server.follow(&["tap the icon of Main", "start Mail"]);

    assert!(steps["state"].to_string().contains("Mail#2"));
    assert!(server.get("/.states/0/2").contains("NO_HISTORY"));
}

#[test]
fn a_busy_port_is_refused() {
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = taken.local_addr().unwrap().port().to_string();

    (Folder::new().run(&["explore", "--port", &port]).exits(2))
        .says(&format!("cannot listen on 127.0.0.1:{port}"))
        .says("--port 0");
}

#[test]
fn a_misspelt_flag_is_refused() {
    let ran = Folder::new().run(&["explore", "--flags", "CLEAR_TPO"]);

    ran.exits(2).says("--flags: unknown flag");
}
