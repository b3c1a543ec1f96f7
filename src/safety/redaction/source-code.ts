// Tells `password=settings.PASSWORD,` from `password=hunter2`. A value counts as code only if no person or generator
// would choose it as a secret, so a doubtful one is hidden.
import { words } from "../../text/words.js";
import { kindOfName } from "./secret-names.js";

/** A path of names, then what may follow one in an expression. */
const REFERENCE = /^[!(]*([A-Za-z_$][\w$]*(?:\??\.[A-Za-z_$#][\w$]*)*)!?([([].*|[,)}\]`:]*)$/;
/** In camel, snake or upper case, as people write names. */
const NAME = /^[_$#]*(?:[A-Z]?[a-z]+(?:[A-Z][a-z]{2,}|_[a-z]+|Id|To|Of|By)*|[A-Z]+(?:_[A-Z]+)*)\d{0,2}$/;
const OWN_FIELD = /^(?:_?this|self)\./;
const TYPE_NAME = /^(?:str|string|String|number|boolean|bytes|None|undefined|nil|any|unknown|bool|int)$/;
const LITERAL = /^(?:null|None|nil|undefined|true|false|True|False|void|![01])[,)}\]]+$/;
/** Minified code: `t.token=e,t.next=n`. */
const SHORT_MEMBER = /^(?:this|[A-Za-z])\.\w+$/;
const SHORT_NAME = /^!{0,2}[A-Za-z_]{1,2}(?:[,.()}]|$)/;
const LONGEST = 200;

/** `next` is the character after the value, which ends at a space, a quote or a semicolon. */
export function isExpression(name: string, value: string, next: string): boolean {
  if (value.startsWith("function(") || (SHORT_MEMBER.test(name) && SHORT_NAME.test(value))) return true;
  if (value.length > LONGEST) return false;
  if (LITERAL.test(value)) return true;
  const [, path, rest = ""] = REFERENCE.exec(value) ?? [];
  const names = path?.split(/\??\./) ?? [];
  if (path === undefined || !names.every(isInWords)) return false;
  const last = names.at(-1) ?? "";
  if (/^[([]/.test(rest)) return isCall(names, rest, next);
  if (OWN_FIELD.test(name) || /^(?:process|import\.meta)\.env\./.test(path)) return true;
  // `password=password` is a weak secret in an environment file, and a variable in a list of arguments.
  const inList = /^[,)}]/.test(rest);
  if (names.length === 1) return inList && words(last).at(-1) === words(name).at(-1);
  if (kindOfName(last) === "ordinary") return OWN_FIELD.test(path) && (inList || next === ";");
  return inList || /[a-z][A-Z]|_/.test(last) || (OWN_FIELD.test(path) && names.length === 2);
}

/** In source code a line such as `password: str` or `token = self.token` declares a type or copies a variable. */
export function isDeclaration(name: string, value: string): boolean {
  if (TYPE_NAME.test(value) || isExpression(name, value, "")) return true;
  return kindOfName(value.slice(value.lastIndexOf(".") + 1)) === "secret" && /^[A-Za-z_.]+$/.test(value);
}

/** `Winter(2030)` and `abc(def` are passwords. `r.json()`, `readToken(path)` and `env["` are code. */
function isCall(names: string[], rest: string, next: string): boolean {
  if (!/^[\w$.,()[\]{}?]*$/.test(rest) || !(rest.match(/[\w$]+/g) ?? []).every(isOperand)) return false;
  if (!names.every((name) => NAME.test(name))) return false;
  if (/[([]$/.test(rest) && /["']/.test(next)) return true;
  // The value ends at a space, so a call is whole, or stops after an argument or at the end of its line.
  const isWhole = /^\(.*[),(]$|^\[.*[\],)]$/.test(rest) || (rest === "(" && next === "\n");
  return isWhole && (names.length > 1 || /^[a-z]{2,}[A-Z_][a-z]{2}/.test(names[0] ?? "") || rest.startsWith("()"));
}

function isOperand(word: string): boolean {
  return /^\d{1,2}$/.test(word) || isInWords(word);
}

/** Random text has stray letters and digits. */
function isInWords(name: string): boolean {
  return (
    name.length <= 60 && words(name).every((word, at) => at === 0 || word.length > 1) && !/\d[A-Za-z]|\d{3}/.test(name)
  );
}
