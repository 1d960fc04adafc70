// What the words of a heading say about its column.
#pragma once

#include <string_view>

namespace ruin_capital::input {

/// `period` is a quarter or a month, and `term` a number of the policy, such as its deductible.
enum class heading_kind { loss, amount, loss_date, date, year, period, identifier, currency, limit, term, other };

heading_kind kind_of_heading(std::string_view heading);

/// Whether a word of the heading is in a list such as "one|two". "ClaimAmount" and "IDpol" are two words each.
bool mentions(std::string_view heading, std::string_view list);

/// Whether the heading may be that of the number of a claim, and not of a policy or a row.
bool names_claim_number(std::string_view heading);
/// Whether it tells when an amount was estimated or paid.
bool names_valuation(std::string_view heading);
/// Whether it speaks of money that was lost.
bool names_money(std::string_view heading);

}  // namespace ruin_capital::input
