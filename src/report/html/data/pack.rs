//! Numbers and text, made small. `web/script/scene.js` unpacks them.

use std::io::Write;

use base64::Engine;
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde::Serialize;

/// In steps. A double holds the difference of any two such counts exactly.
const LARGEST: f64 = 1e15;
/// Higher levels take three times as long, and gain a few percent.
const LEVEL: u32 = 4;

/// Numbers rounded to whole steps; each as its change from the last, zigzag and base 128.
#[derive(Debug, Serialize)]
pub(super) struct PackedNumbers {
    step: f64,
    count: usize,
    data: String,
}

impl PackedNumbers {
    pub(super) fn new(step: f64, values: impl IntoIterator<Item = f64>) -> Self {
        let (mut bytes, mut last, mut count) = (Vec::new(), 0, 0);
        for value in values {
            let steps = (value / step).round().clamp(-LARGEST, LARGEST) as i64;
            let change = steps - std::mem::replace(&mut last, steps);
            let mut zigzag = ((change << 1) ^ (change >> 63)) as u64;
            while zigzag >= 0x80 {
                bytes.push(zigzag as u8 | 0x80);
                zigzag >>= 7;
            }
            bytes.push(zigzag as u8);
            count += 1;
        }
        Self { step, count, data: deflated(&bytes) }
    }

    pub(super) fn whole(values: impl IntoIterator<Item = u32>) -> Self {
        Self::new(1.0, values.into_iter().map(f64::from))
    }
}

/// As zlib, in base 64.
pub(super) fn deflated(bytes: &[u8]) -> String {
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::new(LEVEL));
    let packed = encoder.write_all(bytes).and_then(|()| encoder.finish());
    base64::engine::general_purpose::STANDARD.encode(packed.expect("writing to memory"))
}

/// The bytes that a value takes on the page.
pub(super) fn size(value: &impl Serialize) -> usize {
    serde_json::to_vec(value).map_or(0, |json| json.len())
}

/// The most detailed result that fits in `bytes`, halving `detail` until one does.
pub(super) fn fitted<T: Serialize>(
    bytes: usize,
    mut detail: usize,
    mut make: impl FnMut(usize) -> T,
) -> T {
    const LEAST_DETAIL: usize = 500;
    loop {
        let made = make(detail);
        if detail <= LEAST_DETAIL || size(&made) <= bytes {
            return made;
        }
        detail /= 2;
    }
}
