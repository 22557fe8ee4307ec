//! How long decoding takes: a typical stub's extras, and each kind of bulk at two sizes.

use std::hint::black_box;

use backstack::extras::{Binder, Bundle, Layout, MAX_DEPTH, Opaque, Parcel, Value};
use backstack::{ActivityInfo, ComponentName, Intent, ProxyExtras, UserId};
use criterion::{BenchmarkId, Criterion, Throughput, criterion_group, criterion_main};

const LAYOUT: Layout = Layout::Api35;
const SIZES: [usize; 2] = [100_000, 1_000_000];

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

fn decoding(criterion: &mut Criterion) {
    let typical = encoded(Bundle::new().with("page", 3).with("folder", "Drafts"));
    criterion.bench_function("decode/typical", |bencher| {
        bencher.iter(|| decode(&typical))
    });

    let mut group = criterion.benchmark_group("decode");
    let kinds = [
        ("keys", keys as fn(usize) -> Bundle),
        ("binders", binders),
        ("parcelable", own_parcelable),
        ("deepest", deepest),
    ];
    for (name, make) in kinds {
        for size in SIZES {
            let parcel = encoded(make(size));
            group.throughput(Throughput::Bytes(parcel.bytes.len() as u64));
            group.bench_function(BenchmarkId::new(name, size), |it| {
                it.iter(|| decode(&parcel))
            });
        }
    }
}

criterion_group!(benches, decoding);
criterion_main!(benches);
