//! How long decoding takes: a typical stub's extras, and each kind of bulk at two sizes.
//! Ten times the input should cost at most twelve times the time.

use std::hint::black_box;
use std::time::{Duration, Instant};

use backstack::extras::{Binder, Bundle, Layout, MAX_DEPTH, Opaque, Parcel, Value};
use backstack::{ActivityInfo, ComponentName, Intent, ProxyExtras, UserId};

const LAYOUT: Layout = Layout::Api35;
const SIZES: [usize; 2] = [100_000, 1_000_000];
const RUNS: usize = 200;

fn encoded(guests_extras: Bundle) -> Parcel {
    let main = ComponentName::new("com.example", "com.example.Main");
    let intent = Intent::launcher(main.clone()).with_extras(guests_extras);
    let extras = ProxyExtras::new(UserId(0), Binder::local(1), intent, ActivityInfo::new(main));
    extras.encode(LAYOUT).expect("within the limits")
}

fn decode(parcel: &Parcel) -> ProxyExtras {
    ProxyExtras::decode(black_box(&parcel.bytes), &parcel.binders, LAYOUT).expect("our own bytes")
}

fn keys(bytes: usize) -> Bundle {
    (0..bytes / 64)
        .map(|key| (format!("key {key:06}"), "a short value"))
        .collect()
}

fn binders(bytes: usize) -> Bundle {
    Bundle::new().with(
        "list",
        Value::List(vec![Binder::remote(1).into(); bytes / 32]),
    )
}

fn own_parcelable(bytes: usize) -> Bundle {
    let body = Opaque::new(LAYOUT, vec![7; bytes / 4]);
    Bundle::new().with(
        "ticket",
        Value::Parcelable("com.example.Ticket".into(), body.into()),
    )
}

fn deepest(bytes: usize) -> Bundle {
    let bulk = Bundle::new().with("numbers", Value::IntArray(vec![7; bytes / 4]));
    (3..MAX_DEPTH).fold(bulk, |inner, _| Bundle::new().with("in", inner))
}

/// The fastest of many runs of each Parcel, taken in turns so that noise affects all equally.
fn fastest<const N: usize>(parcels: &[Parcel; N]) -> [Duration; N] {
    let mut best = [Duration::MAX; N];
    for _ in 0..RUNS {
        for (parcel, best) in parcels.iter().zip(&mut best) {
            let start = Instant::now();
            let _extras = black_box(decode(parcel));
            *best = start.elapsed().min(*best);
        }
    }
    best
}

fn main() {
    let typical = [encoded(
        Bundle::new().with("page", 3).with("folder", "Drafts"),
    )];
    let [time] = fastest(&typical);
    println!(
        "a typical stub's extras, {} bytes: {time:.1?}\n",
        typical[0].bytes.len()
    );

    println!("{:<12}{:>10}{:>10}{:>7}", "bulk", "100 kB", "1 MB", "ratio");
    let kinds = [
        ("keys", keys as fn(usize) -> Bundle),
        ("binders", binders),
        ("parcelable", own_parcelable),
        ("deepest", deepest),
    ];
    for (name, make) in kinds {
        let [small, large] = fastest(&SIZES.map(|size| encoded(make(size))));
        let ratio = large.div_duration_f64(small);
        println!("{name:<12}{small:>10.1?}{large:>10.1?}{ratio:>7.1}");
    }
}
