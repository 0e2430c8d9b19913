// The values of options. Each parser names the option when it refuses.
#pragma once

#include "cli/arguments.hpp"

namespace gpmatch::cli {

std::uint64_t whole_number(std::string_view option, std::string_view text, std::uint64_t least,
                           std::uint64_t most);
double real_number(std::string_view option, std::string_view text);
/// Above 0 and below 1.
double probability(std::string_view option, std::string_view text);
/// A number of bytes, with K, M, G or T for powers of 1024.
std::size_t byte_size(std::string_view option, std::string_view text);
Shard shard_of(std::string_view option, std::string_view text);
/// The place of `text` among `names`.
std::size_t one_of(std::string_view option, std::string_view text,
                   const std::vector<std::string_view>& names);

}  // namespace gpmatch::cli
