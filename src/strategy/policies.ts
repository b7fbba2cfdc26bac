import type { Analysis } from "../attack/analysis.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import { lieLow } from "./lie-low.js";
import { bestAttack } from "./odds.js";
import { random } from "./random.js";
import { shortest } from "./shortest.js";
import { following, type Strategy } from "./strategy.js";
import { POLICIES, type PolicyName } from "./vocabulary.js";

export function strategyOf(analysis: Analysis, policy: PolicyName): Strategy {
  switch (policy) {
    case "none":
      return following(lieLow(analysis));
    case "random":
      return random(analysis);
    case "shortest":
      return following(shortest(analysis));
    case "optimal":
    case "reckless":
      return following(bestAttack[policy](analysis).plan);
    default:
      throw new InputError(`there is no policy ${quote(String(policy))}${suggestion(String(policy), POLICIES)}`);
  }
}
