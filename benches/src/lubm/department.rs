//! One department, and everyone and everything in it.

use std::io;
use std::ops::RangeInclusive;

use fastrand::Rng;

use crate::Emit;
use crate::random::draw;
use crate::vocabulary::TYPE;

/// The spelling of a term of the schema.
macro_rules! term {
    ($name:ident) => {
        concat!("<http://example.org/benchmarks/university/terms#", stringify!($name), ">")
    };
}

/// A class whose instances are named after it.
macro_rules! class {
    ($name:ident) => {
        Class { name: stringify!($name), term: term!($name) }
    };
}

/// Degrees come from this many universities, however few are described.
const KNOWN_UNIVERSITIES: usize = 1000;

const RANKS: [Rank; 4] = [
    Rank { class: class!(FullProfessor), posts: 7..=10, publications: 15..=20, advises: true },
    Rank {
        class: class!(AssociateProfessor),
        posts: 10..=14,
        publications: 10..=18,
        advises: true,
    },
    Rank { class: class!(AssistantProfessor), posts: 8..=11, publications: 5..=10, advises: true },
    Rank { class: class!(Lecturer), posts: 5..=7, publications: 0..=5, advises: false },
];

#[derive(Clone, Copy)]
struct Class {
    name: &'static str,
    term: &'static str,
}

struct Rank {
    class: Class,
    posts: RangeInclusive<usize>,
    publications: RangeInclusive<usize>,
    advises: bool,
}

struct Teacher {
    iri: String,
    publications: usize,
}

pub(super) struct Department<'a> {
    university: usize,
    number: usize,
    host: String,
    iri: String,
    rng: Rng,
    emit: &'a mut Emit<'a>,
    teachers: Vec<Teacher>,
    advisors: Vec<String>,
    courses: Vec<String>,
    graduate_courses: Vec<String>,
    graduates: Vec<String>,
}

impl<'a> Department<'a> {
    pub(super) fn new(university: usize, number: usize, rng: Rng, emit: &'a mut Emit<'a>) -> Self {
        let host = format!("Department{number}.University{university}.example");
        Self {
            university,
            number,
            iri: format!("<http://{host}>"),
            host,
            rng,
            emit,
            teachers: Vec::new(),
            advisors: Vec::new(),
            courses: Vec::new(),
            graduate_courses: Vec::new(),
            graduates: Vec::new(),
        }
    }

    pub(super) fn describe(mut self) -> io::Result<()> {
        self.organisations()?;
        for rank in &RANKS {
            for number in 0..self.rng.usize(rank.posts.clone()) {
                self.teacher(rank, number)?;
            }
        }
        (self.emit)([&self.teachers[0].iri, term!(headOf), &self.iri])?;

        let staff = self.teachers.len();
        for number in 0..self.rng.usize(8 * staff..=14 * staff) {
            self.undergraduate(number)?;
        }
        for number in 0..self.rng.usize(3 * staff..=4 * staff) {
            self.graduate(number)?;
        }
        for (class, courses) in
            [(class!(Course), &self.courses), (class!(GraduateCourse), &self.graduate_courses)]
        {
            for (number, course) in courses.iter().enumerate() {
                introduce(self.emit, course, class, number)?;
            }
        }
        self.publications()
    }

    fn organisations(&mut self) -> io::Result<()> {
        let university = university(self.university);
        if self.number == 0 {
            introduce(self.emit, &university, class!(University), self.university)?;
        }
        introduce(self.emit, &self.iri, class!(Department), self.number)?;
        (self.emit)([&self.iri, term!(subOrganizationOf), &university])?;
        for number in 0..self.rng.usize(10..=20) {
            let group = part(&self.iri, class!(ResearchGroup), number);
            (self.emit)([&group, TYPE, term!(ResearchGroup)])?;
            (self.emit)([&group, term!(subOrganizationOf), &self.iri])?;
        }
        Ok(())
    }

    fn teacher(&mut self, rank: &Rank, number: usize) -> io::Result<()> {
        let iri = self.person(rank.class, number, term!(worksFor))?;
        for (class, courses) in [
            (class!(Course), &mut self.courses),
            (class!(GraduateCourse), &mut self.graduate_courses),
        ] {
            for _ in 0..self.rng.usize(1..=2) {
                let course = part(&self.iri, class, courses.len());
                (self.emit)([&iri, term!(teacherOf), &course])?;
                courses.push(course);
            }
        }
        self.degree(&iri, term!(undergraduateDegreeFrom))?;
        self.degree(&iri, term!(mastersDegreeFrom))?;
        self.degree(&iri, term!(doctoralDegreeFrom))?;
        if rank.advises {
            let interest = format!("\"Research{}\"", self.rng.usize(..30));
            (self.emit)([&iri, term!(researchInterest), &interest])?;
            self.advisors.push(iri.clone());
        }
        let publications = self.rng.usize(rank.publications.clone());
        self.teachers.push(Teacher { iri, publications });
        Ok(())
    }

    fn undergraduate(&mut self, number: usize) -> io::Result<()> {
        let iri = self.person(class!(UndergraduateStudent), number, term!(memberOf))?;
        for course in draw(&mut self.rng, &mut self.courses.iter().collect::<Vec<_>>(), 2..=4) {
            (self.emit)([&iri, term!(takesCourse), course])?;
        }
        if self.rng.f64() < 0.2 {
            self.advisor(&iri)?;
        }
        Ok(())
    }

    fn graduate(&mut self, number: usize) -> io::Result<()> {
        let iri = self.person(class!(GraduateStudent), number, term!(memberOf))?;
        let mut courses: Vec<_> = self.graduate_courses.iter().collect();
        for course in draw(&mut self.rng, &mut courses, 1..=3) {
            (self.emit)([&iri, term!(takesCourse), course])?;
        }
        self.advisor(&iri)?;
        match self.rng.u8(..100) {
            ..22 => {
                let course = &self.courses[self.rng.usize(..self.courses.len())];
                (self.emit)([&iri, TYPE, term!(TeachingAssistant)])?;
                (self.emit)([&iri, term!(teachingAssistantOf), course])?;
            }
            22..51 => (self.emit)([&iri, TYPE, term!(ResearchAssistant)])?,
            51.. => {}
        }
        self.degree(&iri, term!(undergraduateDegreeFrom))?;
        self.graduates.push(iri);
        Ok(())
    }

    fn publications(&mut self) -> io::Result<()> {
        for teacher in &self.teachers {
            for number in 0..teacher.publications {
                let iri = part(&teacher.iri, class!(Publication), number);
                introduce(self.emit, &iri, class!(Publication), number)?;
                (self.emit)([&iri, term!(publicationAuthor), &teacher.iri])?;
                let most_helpers = if self.rng.bool() { 1 } else { 2 };
                for helper in draw(&mut self.rng, &mut self.graduates, 0..=most_helpers) {
                    (self.emit)([&iri, term!(publicationAuthor), helper])?;
                }
            }
        }
        Ok(())
    }

    /// Says what is said of everyone, and returns their IRI.
    fn person(&mut self, class: Class, number: usize, belongs: &str) -> io::Result<String> {
        let iri = part(&self.iri, class, number);
        let email = format!("\"{}{number}@{}\"", class.name, self.host);
        introduce(self.emit, &iri, class, number)?;
        (self.emit)([&iri, belongs, &self.iri])?;
        (self.emit)([&iri, term!(emailAddress), &email])?;
        (self.emit)([&iri, term!(telephone), "\"000-555-0100\""])?;
        Ok(iri)
    }

    fn degree(&mut self, person: &str, property: &str) -> io::Result<()> {
        let university = university(self.rng.usize(..KNOWN_UNIVERSITIES));
        (self.emit)([person, property, &university])?;
        (self.emit)([&university, TYPE, term!(University)])
    }

    fn advisor(&mut self, student: &str) -> io::Result<()> {
        let advisor = &self.advisors[self.rng.usize(..self.advisors.len())];
        (self.emit)([student, term!(advisor), advisor])
    }
}

fn university(number: usize) -> String {
    format!("<http://University{number}.example>")
}

/// The IRI of an individual that belongs to `whole`.
fn part(whole: &str, class: Class, number: usize) -> String {
    format!("{}/{}{number}>", whole.trim_end_matches('>'), class.name)
}

/// Gives an individual its type and its name.
fn introduce(emit: &mut Emit<'_>, iri: &str, class: Class, number: usize) -> io::Result<()> {
    emit([iri, TYPE, class.term])?;
    emit([iri, term!(name), &format!("\"{}{number}\"", class.name)])
}
