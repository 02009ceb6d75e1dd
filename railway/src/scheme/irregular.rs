//! Track plans in which no two stations are alike, for measuring.

use ebrust_notation::Sources;
use fastrand::Rng;

use super::parse_plan;

/// A double line that is signalled both ways, as far as it has been laid from the west.
struct Line {
    rng: Rng,
    text: String,
    tracks: usize,
    /// The last track of each of the two lines.
    ends: [String; 2],
}

/// A plan with at least so many routes. It has stations with ladders of platforms and with bays,
/// crossovers and scissors, and junctions with a double slip whose branch leads to a terminus.
pub fn irregular(routes: usize, seed: u64) -> String {
    let text = format!("plan Irregular line {seed}\nentry UWest DWest\nexit UWest DWest\n");
    let mut line = Line {
        rng: Rng::with_seed(seed),
        text,
        tracks: 0,
        ends: ["UWest", "DWest"].map(String::from),
    };
    line.signals(true);
    loop {
        // Each piece is between signals that face it.
        line.signals(true);
        match line.rng.u8(..5) {
            0 => line.junction(),
            1 => line.throat(),
            _ => line.station(),
        }
        line.signals(false);
        let [up, down] = &line.ends;
        let ends = format!(
            "line {up} <> UEast\nline {down} <> DEast\nentry UEast DEast\nexit UEast DEast\n"
        );
        let text = format!(
            "{}{ends}signal SUEast UEast > {up}\nsignal SDEast DEast > {down}\n",
            line.text
        );
        if parse_plan(&text, &mut Sources::default()).0.is_none_or(|own| own.routes.len() >= routes)
        {
            return text;
        }
    }
}

impl Line {
    fn say(&mut self, statement: String) {
        self.text += &(statement + "\n");
    }

    /// A new track that joins this one.
    fn after(&mut self, track: &str) -> String {
        self.tracks += 1;
        self.say(format!("line {track} <> T{}", self.tracks));
        format!("T{}", self.tracks)
    }

    /// One more track on a line, with the one before it.
    fn extend(&mut self, side: usize) -> [String; 2] {
        let last = self.ends[side].clone();
        self.ends[side] = self.after(&last);
        [last, self.ends[side].clone()]
    }

    fn signal(&mut self, berth: &str, beyond: &str) {
        self.say(format!("signal S{berth}_{beyond} {berth} > {beyond}"));
    }

    fn points(&mut self, track: &str, [toe, normal, reverse]: [&str; 3]) {
        self.say(format!("points P{track} on {track} toe {toe} normal {normal} reverse {reverse}"));
    }

    /// A signal on each line, and after one that faces west the track that it stands on and another.
    fn signals(&mut self, faces_east: bool) {
        for side in 0..2 {
            let [west, east] = self.extend(side);
            if faces_east {
                self.signal(&west, &east);
            } else {
                self.signal(&east, &west);
                self.extend(side);
            }
        }
    }

    /// So many more tracks on a line, after the one that was last.
    fn run<const N: usize>(&mut self, side: usize) -> [String; N] {
        let first = self.ends[side].clone();
        std::array::from_fn(|at| if at == 0 { first.clone() } else { self.extend(side)[1].clone() })
    }

    /// A crossover in either direction, or both with a diamond.
    fn throat(&mut self) {
        let side = self.rng.usize(..2);
        let [one, other] = [side, 1 - side].map(|own| self.run::<4>(own));
        let has_diamond = self.rng.u8(..3) == 0;
        let diamond = has_diamond.then(|| self.after(&one[1]));
        for (from, to) in
            [(&one, &other), (&other, &one)].into_iter().take(1 + usize::from(has_diamond))
        {
            let [leaves, arrives] = [&to[2], &from[1]].map(|own| diamond.as_ref().unwrap_or(own));
            if *from != one || !has_diamond {
                self.say(format!("line {} <> {leaves}", from[1]));
            }
            if has_diamond {
                self.say(format!("line {arrives} <> {}", to[2]));
            }
            self.points(&from[1], [&from[0], &from[2], leaves]);
            self.points(&to[2], [&to[3], &to[1], arrives]);
            self.say(format!("paired P{} P{}", from[1], to[2]));
        }
        if let Some(diamond) = diamond {
            self.say(format!(
                "crossing {diamond} joins {} {} and {} {}",
                one[1], other[2], other[1], one[2]
            ));
        }
    }

    fn station(&mut self) {
        self.throat();
        for side in 0..2 {
            let [mut before, mut west, mut platform, mut east, mut beyond] = self.run(side);
            for _ in 0..self.rng.usize(..3) {
                let next = [self.after(&west), self.after(&east)];
                self.points(&west, [&before, &platform, &next[0]]);
                self.points(&east, [&beyond, &platform, &next[1]]);
                [&west, &east].into_iter().for_each(|own| self.signal(&platform, own));
                ([before, beyond], [west, east]) = ([west, east], next);
                platform = self.after(&west);
                self.say(format!("line {platform} <> {east}"));
            }
            [&west, &east].into_iter().for_each(|own| self.signal(&platform, own));
            if self.rng.u8(..3) == 0 {
                let bay = self.after(&west);
                self.points(&west, [&before, &platform, &bay]);
                self.signal(&bay, &west);
            }
        }
        if self.rng.bool() {
            self.throat();
        }
    }

    /// A double slip is two sets of points, toe to toe. This one joins the other line to a branch.
    fn junction(&mut self) {
        let side = self.rng.usize(..2);
        let ([before, first, second, beyond], other) = (self.run(side), self.run::<3>(1 - side));
        let (link, branch) = (self.after(&first), self.after(&second));
        self.say(format!("line {} <> {link}", other[1]));
        self.points(&other[1], [&other[0], &other[2], &link]);
        self.points(&first, [&second, &before, &link]);
        self.points(&second, [&first, &beyond, &branch]);
        let outer = self.after(&branch);
        let mut toe = self.after(&outer);
        let mut ladder = self.after(&toe);
        self.signal(&outer, &branch);
        self.signal(&toe, &ladder);
        for _ in 0..self.rng.usize(1..4) {
            let (platform, next) = (self.after(&ladder), self.after(&ladder));
            self.points(&ladder, [&toe, &platform, &next]);
            self.signal(&platform, &ladder);
            (toe, ladder) = (ladder, next);
        }
        self.signal(&ladder, &toe);
    }
}
