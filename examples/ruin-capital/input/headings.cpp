#include "input/headings.hpp"

#include <algorithm>
#include <span>
#include <string>
#include <vector>

#include "input/text.hpp"

namespace ruin_capital::input {
namespace {

constexpr std::string_view amount_words =
    "amount|amounts|betrag|beløb|belopp|beløp|bedrag|montant|importe|importo|paid|incurred|cost|severity";
constexpr std::string_view number_words = "id|no|nr|num|nb|nbr|number|nummer|ref|reference|key|identifier";
constexpr std::string_view claim_words =
    "claim|clm|loss|event|storm|case|file|incident|occurrence|schaden|skade|sinistre";
constexpr std::string_view holder_words = "policy|pol|contract|client|customer|member|claimant|insured|account|row";
constexpr std::string_view year_words = "year|yr|jahr|år|année|año|anno|jaar|fy|ay|uwy|yoa";

bool any_of_words(std::span<const std::string> words, std::string_view list) {
  return std::ranges::any_of(words, [&](const std::string& word) { return is_one_of(word, list); });
}

// Where "policynum" or "idpol" parts into a thing and its number; 0 if it does not.
std::size_t joint_of(std::string_view word) {
  const auto is_thing = [](std::string_view part) {
    return is_one_of(part, claim_words) || is_one_of(part, holder_words);
  };
  for (std::size_t at = 2; at + 2 <= word.size(); ++at) {
    const std::string_view front = word.substr(0, at), back = word.substr(at);
    if ((is_thing(front) && is_one_of(back, number_words)) || (is_one_of(front, number_words) && is_thing(back)))
      return at;
  }
  return 0;
}

// Words that are written together are taken apart.
std::vector<std::string> parts_of(std::string_view heading) {
  std::string spaced;
  for (const char c : heading) {
    if (c >= 'A' && c <= 'Z' && !spaced.empty() && spaced.back() >= 'a' && spaced.back() <= 'z') spaced += ' ';
    spaced += c;
  }
  std::vector<std::string> parts;
  for (const std::string& word : words_of(spaced)) {
    const std::size_t joint = word.size() < 30 ? joint_of(word) : 0;
    if (joint > 0) parts.push_back(word.substr(0, joint));
    parts.push_back(word.substr(joint));
  }
  return parts;
}

// The kinds that only ever rule a column out as the losses, so that they may be found by looser means.
heading_kind kind_of_parts(const std::vector<std::string>& parts) {
  const std::string& last = parts.back();
  if (is_one_of(last, number_words) || parts[0] == "id" ||
      (parts.size() == 2 && is_one_of(parts[0], number_words) && is_one_of(last, holder_words)) ||
      is_one_of(last, "index|row|rownames|code|zip|postcode|policy|unnamed")) {
    return heading_kind::identifier;
  }
  if (any_of_words(parts, "loss|losses|net|per") || any_of_words(parts, "paid|incurred|cost"))
    return heading_kind::other;
  if ((parts.size() <= 2 || any_of_words(parts, "fiscal")) && is_one_of(last, year_words)) return heading_kind::year;
  if (parts.size() <= 2 && is_one_of(last, "quarter|qtr|quartal|month|monat|period|semester|yyyymm|yearmonth")) {
    return heading_kind::period;
  }
  if (any_of_words(parts, "limit|limits|tiv|coverage|suminsured|policylimit|deckungssumme|versicherungssumme") ||
      (any_of_words(parts, "sum") && any_of_words(parts, "insured|assured"))) {
    return heading_kind::limit;
  }
  return any_of_words(parts, "deductible|censored|premium|exposure") ? heading_kind::term : heading_kind::other;
}

}  // namespace

heading_kind kind_of_heading(std::string_view heading) {
  const auto words = words_of(heading);
  if (words.empty()) return heading == "#" ? heading_kind::identifier : heading_kind::other;
  const auto has = [&](std::string_view list) { return any_of_words(words, list); };
  const std::string& last = words.back();
  if (words.size() == 1 && is_one_of(last, "loss|losses")) return heading_kind::loss;
  if (words[0].starts_with("loss") && has("per|in|to")) return heading_kind::amount;  // As in "Loss per policy".
  const auto parts = parts_of(heading);
  const heading_kind loosely = kind_of_parts(parts);
  if (has(amount_words) && (!has("date") || has("to"))) {  // As in "Paid to date".
    return loosely == heading_kind::limit || loosely == heading_kind::term ? loosely : heading_kind::amount;
  }
  if (has("date|dates|datum|dato|fecha|datetime|timestamp|lossdate|schadendatum|skadedato")) {
    const bool of_loss = words.size() == 1 || has("loss|accident|occurrence|event");
    return of_loss ? heading_kind::loss_date : heading_kind::date;
  }
  if (words.size() <= 2 && is_one_of(last, year_words)) return heading_kind::year;
  if (parts.size() == 2 && parts[0] == "loss" && is_one_of(parts[1], year_words)) return heading_kind::year;
  if (is_one_of(last, "currency|ccy|währung|valuta|devise|moneda")) return heading_kind::currency;
  return heading.ends_with('#') ? heading_kind::identifier : loosely;
}

bool mentions(std::string_view heading, std::string_view list) { return any_of_words(parts_of(heading), list); }

bool names_claim_number(std::string_view heading) {
  const auto parts = parts_of(heading);
  if (parts.size() == 1 && is_one_of(parts[0], "claim|id|ref|reference|ucr")) return true;
  // Any other word, as in "Claim handler ID", names something else.
  const auto belongs = [](const std::string& part) {
    return is_one_of(part, claim_words) || is_one_of(part, number_words) ||
           is_one_of(part, "claims|unique|insurer|our|your|du|de");
  };
  return any_of_words(parts, claim_words) && std::ranges::all_of(parts, belongs) &&
         (any_of_words(parts, number_words) || heading.ends_with('#'));
}

bool names_valuation(std::string_view heading) {
  return mentions(heading,
                  "valuation|valued|evaluation|eval|as|asof|development|dev|lag|snapshot|stichtag|"
                  "transaction|payment|booked|booking");
}

bool names_money(std::string_view heading) {
  return mentions(heading, amount_words) ||
         mentions(heading,
                  "loss|losses|costs|damage|damages|claim|claims|size|payment|payments|payout|indemnity|total");
}

}  // namespace ruin_capital::input
