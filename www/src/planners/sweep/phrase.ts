// A section or a centreline as the job holds it, such as "rectangle:60,40,5@30". Rust judges it.

export interface Phrase {
  word: string;
  /** As typed, so that a half-typed number survives. */
  numbers: string[];
  /** Percent of the centreline, or empty. */
  at: string;
}

export interface Shape {
  title: string;
  word: string;
  /** What a new one starts with. */
  numbers: string[];
  /** The label and unit of each number, or of each coordinate if `least` is given. */
  fields: [string, string][];
  /** For a list of points, the fewest that it may have. */
  least?: number;
}

export function parse(text: string): Phrase {
  const [shape = "", at = ""] = text.split("@");
  const [word = "", rest = ""] = shape.split(":");
  const numbers = rest.trim() === "" ? [] : rest.trim().split(/\s*[,;x×]\s*|\s+/);
  return { word: word.trim().toLowerCase(), numbers, at: at.replace("%", "").trim() };
}

export const format = ({ word, numbers, at }: Phrase): string => `${word}:${numbers.join(",")}${at && `@${at}`}`;

export function shapeOf({ word, numbers }: Phrase, shapes: Shape[]): Shape | undefined {
  const named = shapes.filter((shape) => shape.word === word);
  return named.find((shape) => shape.least || numbers.length <= shape.fields.length) ?? named[0];
}

const lengths = (...labels: string[]) => labels.map((label): [string, string] => [label, "mm"]);

function shape(title: string, example: string, fields: Shape["fields"], least?: number): Shape {
  return { title, ...parse(example), fields, least };
}

export const SECTIONS: Shape[] = [
  shape("Circle", "circle:60", lengths("Diameter")),
  shape("Ellipse", "ellipse:60,40", lengths("Width", "Height")),
  shape("Rectangle", "rectangle:60,40,8", lengths("Width", "Height", "Corner")),
  shape("Regular polygon", "polygon:6,60", [["Sides", ""], ...lengths("Diameter")]),
  shape("Polygon by corners", "polygon:-30,-20,30,-20,20,20,-20,20", lengths("x", "y"), 3),
  shape("Imported outline", "outline:1,1", [
    ["Number", ""],
    ["Scale", "×"],
  ]),
];

export const CENTRELINES: Shape[] = [
  shape("Straight line", "line:100", lengths("Length")),
  shape("Arc", "arc:250,45", [...lengths("Radius"), ["Bend", "°"]]),
  shape("Spline", "spline:10,0,60,35,0,120,45,0,180", lengths("x", "y", "z"), 1),
];
