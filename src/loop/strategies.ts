import type { Analysis } from "../attack/analysis.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import { bestAttack } from "../odds/odds.js";
import { standBy } from "../policies/lie-low.js";
import { random } from "../policies/random.js";
import { direct, shortest } from "../policies/shortest.js";
import { following, type Strategy } from "../policies/strategy.js";
import { POLICIES, type PolicyName } from "../policies/vocabulary.js";

export function strategyOf(analysis: Analysis, policy: PolicyName): Strategy {
  switch (policy) {
    case "none":
      return following(standBy(analysis));
    case "random":
      return random(analysis);
    case "shortest":
      return following(shortest(analysis));
    case "direct":
      return following(direct(analysis));
    case "optimal":
    case "reckless":
      return following(bestAttack[policy](analysis).plan);
    default:
      throw new InputError(`there is no policy ${quote(String(policy))}${suggestion(String(policy), POLICIES)}`);
  }
}
