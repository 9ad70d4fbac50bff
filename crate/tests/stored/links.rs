//! Links: round trips, their length, and every kind of damage.

use std::io::{Read, Write};

use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD};
use flate2::{Compression, read::ZlibDecoder, write::ZlibEncoder};
use meltpath::shell::{Link, Sender};
use meltpath::{Input, Inputs, Job, Planner};
use serde_json::{Value, json};

use crate::common::refusal;

fn link(planner: Planner, files: &[(&str, usize)]) -> Link {
    let mut random = fastrand::Rng::with_seed(1);
    let mut noise = |size| std::iter::repeat_with(|| random.u8(..)).take(size).collect();
    let inputs: Inputs =
        files.iter().map(|&(role, size)| (role.to_owned(), Input::new("叶片 <1>\n.stl", noise(size)))).collect();
    let mut job = Job::new(planner);
    job.set("speed", 0.1 + 0.2).unwrap();
    job.set_cell(r#"{"version":1,"cell":{"start_code":["M8"]}}"#).unwrap();
    job.refer_to(&inputs, |_| None);
    Link { job, inputs, sender: Sender { release: "1.2.3".into(), digest: Some("ab".into()), view: json!({"to": 3}) } }
}

fn packed(bytes: &[u8]) -> String {
    let mut stream = ZlibEncoder::new(Vec::new(), Compression::fast());
    stream.write_all(bytes).unwrap();
    let data = URL_SAFE_NO_PAD.encode(stream.finish().unwrap());
    format!("job=1.{}.{data}z", data.len())
}

fn unpacked(text: &str) -> Vec<u8> {
    let data = URL_SAFE_NO_PAD.decode(text.rsplit('.').next().unwrap().strip_suffix('z').unwrap()).unwrap();
    let mut bytes = Vec::new();
    ZlibDecoder::new(&data[..]).read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn a_link_loses_nothing_and_encloses_the_files_that_fit() {
    let sent = link(Planner::Compensate, &[("scan", 9000), ("part", 3000)]);
    for (room, fitting) in [(30_000, &["part", "scan"][..]), (15_000, &["part"]), (0, &[])] {
        let (text, enclosed) = sent.write(room).unwrap();
        assert!(enclosed == fitting && (text.len() <= room || fitting.is_empty()), "{enclosed:?} in {}", text.len());
        let opened = Link::read(&text).unwrap();
        assert_eq!((opened.job.to_json(), &opened.sender), (sent.job.to_json(), &sent.sender));
        assert!(opened.inputs.keys().eq(fitting));
        assert!(opened.inputs.iter().all(|(role, input)| input.bytes() == sent.inputs[role].bytes()));
    }
}

#[test]
fn a_file_that_packs_well_but_unpacks_past_the_limit_is_only_named() {
    let mut sent = link(Planner::Fill, &[]);
    sent.inputs.insert("part".into(), Input::new("zeros", vec![0; 5 << 20]));
    sent.job.refer_to(&sent.inputs, |_| None);
    assert!(Link::read(&sent.write(30_000).unwrap().0).unwrap().inputs.is_empty());
    assert!(refusal(Link::read(&packed(&vec![0; 5 << 20]))).to_string().contains("more than 4 MB"));
}

#[test]
fn a_link_cut_anywhere_is_said_to_be_cut() {
    let text = link(Planner::Fill, &[("part", 200)]).write(30_000).unwrap().0;
    for length in "job=".len()..text.len() - 1 {
        for ending in ["", "..."] {
            let message = refusal(Link::read(&format!("{}{ending}", &text[..length]))).to_string();
            assert!(message.contains("cut short") || (length < 12 && ending == "..."), "{length}: {message}");
        }
    }
}

#[test]
fn no_changed_character_gives_another_job() {
    let sent = link(Planner::Fill, &[("part", 200)]);
    let text = sent.write(30_000).unwrap().0;
    for (place, letter) in (0..text.len()).flat_map(|place| ["A", "7", "é", ""].map(|letter| (place, letter))) {
        if let Ok(opened) = Link::read(&[&text[..place], letter, &text[place + 1..]].concat()) {
            assert_eq!((opened.job.to_json(), &opened.sender), (sent.job.to_json(), &sent.sender));
        }
    }
}

fn leaves(value: &Value, path: String) -> Vec<String> {
    let members = value.as_object().into_iter().flatten();
    members.flat_map(|(key, member)| leaves(member, format!("{path}/{key}"))).chain([path.clone()]).collect()
}

/// The checksum stops no one who means harm, so this changes what is under it.
#[test]
fn a_forged_link_is_refused_or_gives_a_job_that_can_be_sent_on() {
    let hostile = [json!(null), json!(-1), json!(u64::MAX), json!(1e308), json!("../x"), json!([[[]]]), json!({"": 0})];
    let bytes = unpacked(&link(Planner::Compensate, &[("scan", 90), ("part", 30)]).write(30_000).unwrap().0);
    let (line, files) = bytes.split_at(bytes.iter().position(|&byte| byte == b'\n').unwrap());
    let header: Value = serde_json::from_slice(line).unwrap();
    let mut outcomes = [0, 0];
    for (path, value) in
        leaves(&header, String::new()).iter().flat_map(|path| hostile.iter().map(move |each| (path, each)))
    {
        let mut forged = header.clone();
        *forged.pointer_mut(path).unwrap() = value.clone();
        let opened = Link::read(&packed(&[forged.to_string().as_bytes(), files].concat()));
        outcomes[usize::from(opened.is_ok())] += 1;
        if let Ok(opened) = opened {
            let again = Link::read(&opened.write(30_000).unwrap().0).unwrap();
            assert_eq!(again.job.to_json(), opened.job.to_json(), "{path}");
        }
    }
    assert!(outcomes.iter().all(|&count| count > 0));
    assert!(Link::read(&packed(format!("{}\n", "[".repeat(100_000)).as_bytes())).is_err());
}
