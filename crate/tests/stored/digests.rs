//! The samples' paths are pinned, so that moving code is shown to change nothing, or changes it on purpose.

use meltpath::Planner;

const PINNED: [(Planner, &str); 5] = [
    (Planner::Fill, "f57e276775003a882b301a7a8f0f535a01851fa104acd0227792253b4c8207af"),
    (Planner::Islands, "a653ec473d72743b1036cf9eb29c7e013faac3105f29ae588c7dac916fff65de"),
    (Planner::Compensate, "9307b163f96164657dbe9fb2bd891565c6e2a7b87d90ee8704c18ef3d7d33cc0"),
    (Planner::Clad, "61c9e3b930b4b333fe83dea9487ab9f6206dfd3e593700ce7e9c1cf3d21f3c62"),
    (Planner::Sweep, "dd9ba79c60a5f5423526619be3b426c345da3c1043a68c2a03940f8e12d349b9"),
];

#[test]
fn the_samples_keep_their_digests() {
    let found = PINNED.map(|(planner, _)| {
        let (job, inputs) = meltpath::sample(planner).unwrap();
        (planner, meltpath::plan(&job, &inputs, &|_, _| true).unwrap().digest().to_owned())
    });
    assert_eq!(found, PINNED.map(|(planner, digest)| (planner, digest.to_owned())));
}
