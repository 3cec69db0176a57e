#include "dualym/hamiltonian/theory/graph_file.hpp"

#include <spdlog/fmt/fmt.h>
#include <spdlog/fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <boost/crc.hpp>
#include <boost/property_tree/json_parser.hpp>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <map>
#include <set>
#include <sstream>
#include <variant>
#include <vector>

#include "dualym/engine/options/text.hpp"
#include "dualym/engine/options/values.hpp"
#include "dualym/engine/store/hdf5.hpp"
#include "dualym/engine/support/errors.hpp"
#include "dualym/engine/support/fields.hpp"
#include "dualym/hamiltonian/space/graph_checks.hpp"

namespace dualym::hamiltonian {
namespace {

using Tree = boost::property_tree::ptree;

constexpr std::size_t kMostBytes = std::size_t{1} << 26;
const std::vector<std::string_view> kKeys{"links", "plaquettes", "electric", "positions", "name", "comment", "file"};

/// The parser calls itself for each bracket, so a file of nothing else would overflow the stack.
void check_depth(std::string_view text) {
  constexpr int kDeepest = 100;
  int depth = 0;
  for (const char letter : text) {
    depth += (letter == '[' || letter == '{' ? 1 : 0) - (letter == ']' || letter == '}' ? 1 : 0);
    if (depth > kDeepest) throw InputError("its brackets are nested too deeply");
  }
}

/// Editors and web pages bring spaces that JSON does not know.
std::string with_plain_spaces(std::string text) {
  for (const char* space : {"\u00A0", "\u202F", "\u200B", "\uFEFF", "\x1A"}) boost::replace_all(text, space, " ");
  return text;
}

Tree parse_json(std::string_view bytes) {
  const std::string text = with_plain_spaces(fmt::format("{}", fmt::join(decode_lines(bytes), "\n")));
  if (!trim(text).starts_with('{'))
    throw InputError(R"(it must be a JSON object, as in {"links": [...], "plaquettes": [...]})");
  check_depth(text);
  std::istringstream stream(text);
  Tree tree;
  try {
    boost::property_tree::read_json(stream, tree);
  } catch (const boost::property_tree::json_parser_error& error) {
    throw InputError(fmt::format("line {} is not valid JSON: {}", error.line(), error.message()));
  }
  return tree;
}

/// A misspelt "electric" would otherwise give another model in silence.
void check_keys(const Tree& tree) {
  std::set<std::string> met;
  for (const auto& [key, value] : tree) {
    if (!met.insert(key).second) throw InputError(fmt::format("it has the key {} twice", in_quotes(key)));
    if (std::ranges::count(kKeys, key) > 0) continue;
    const std::string_view near = nearest(key, kKeys);
    throw InputError(fmt::format("the key {} is unknown; {}", in_quotes(key),
                                 near.empty() ? "there are links, plaquettes, electric, positions, name and comment"
                                              : fmt::format("did you mean '{}'?", near)));
  }
  for (const char* key : {"links", "plaquettes"}) {
    if (!met.contains(key)) throw InputError(fmt::format("it lacks the key '{}'", key));
  }
}

/// Calls read(item) for each item of a list, and names the one that fails.
template <class Read>
auto list_of(const Tree& list, const std::string& item_name, Read read) {
  const auto has_a_key = [](const auto& item) { return !item.first.empty(); };
  if (!list.data().empty() || std::ranges::any_of(list, has_a_key))
    throw InputError("it must be a list, in square brackets");
  std::vector<decltype(read(list))> items;
  for (const auto& [key, item] : list) {
    const Tree& own = item;
    items.push_back(item_name.empty() ? read(own) : with_context(fmt::format("{} {}", item_name, items.size()), [&] {
      return read(own);
    }));
  }
  return items;
}

double read_number(const Tree& entry) {
  if (!entry.empty() || entry.data().empty()) throw InputError("a number must stand here, and not a list");
  return parse_number(entry.data());
}

int read_index(const Tree& entry) {
  constexpr double kLargest = 1e9;
  const double value = read_number(entry);
  if (value != std::floor(value) || std::abs(value) > kLargest)
    throw InputError(fmt::format("{} is not the number of a site or a link", in_quotes(entry.data())));
  return static_cast<int>(value);
}

std::vector<int> read_indices(const Tree& entry) { return list_of(entry, "", read_index); }

std::array<int, 2> read_link(const Tree& entry) {
  const std::vector<int> sites = read_indices(entry);
  if (sites.size() != 2) throw InputError(fmt::format("a link is two sites, and this has {}", sites.size()));
  return {sites[0], sites[1]};
}

Position read_position(const Tree& entry) {
  const std::vector<double> coordinates = list_of(entry, "", read_number);
  if (coordinates.size() != 2 && coordinates.size() != 3)
    throw InputError(fmt::format("it needs two or three coordinates, and has {}", coordinates.size()));
  Position position{};
  std::ranges::copy(coordinates, position.begin());
  return position;
}

template <class Read>
auto read_key(const Tree& tree, const std::string& key, const std::string& item_name, Read read) {
  const Tree nothing;
  const Tree& list = tree.get_child(key, nothing);
  return with_context(key, [&] { return list_of(list.data() == "null" ? nothing : list, item_name, read); });
}

NamedGraph graph_from_json(std::string_view bytes, std::string_view file) {
  const Tree tree = parse_json(bytes);
  check_keys(tree);
  Graph graph{.links = read_key(tree, "links", "link", read_link),
              .plaquettes = read_key(tree, "plaquettes", "plaquette", read_indices),
              .electric = read_key(tree, "electric", "link", read_number),
              .positions = read_key(tree, "positions", "site", read_position)};
  complete_and_check(graph);
  return {graph, tree.get("file", std::string(file))};
}

NamedGraph graph_from_a_result(const std::string& path) {
  std::string text;
  try {
    text = Hdf5File(path, Hdf5File::Mode::kRead).get<std::string>("@graph");
  } catch (const std::runtime_error&) {  // it is refused below
  }
  if (!text.starts_with('{')) throw InputError("it is an HDF5 file that holds no graph");
  return {graph_from_json(text, path).graph, path};
}

bool is_hdf5(const std::string& path) {
  constexpr std::string_view kSignature = "\x89HDF";
  std::error_code absent;
  std::string start(kSignature.size(), ' ');
  if (std::filesystem::is_regular_file(path, absent))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kSignature;
}

NamedGraph graph_from(const std::string& source) {
  if (source.starts_with('{')) return graph_from_json(source, "");
  if (is_hdf5(source)) return graph_from_a_result(source);
  return graph_from_json(read_text_file(source, kMostBytes), source);
}

template <class Rows>
std::string json_rows(const Rows& rows) {
  return "[" + joined(rows, ",", [](const auto& row) { return fmt::format("[{}]", fmt::join(row, ",")); }) + "]";
}

std::string members_of_the_model(const Graph& graph) {
  std::string text = fmt::format(R"("links":{},"plaquettes":{})", json_rows(graph.links), json_rows(graph.plaquettes));
  if (!graph.electric.empty()) text += fmt::format(R"(,"electric":[{}])", fmt::join(graph.electric, ","));
  return text;
}

}  // namespace

// A command reads its options several times, and a pipe can be read only once.
std::shared_ptr<const NamedGraph> read_graph(std::string_view source) {
  static std::map<std::string, std::variant<std::shared_ptr<const NamedGraph>, InputError>, std::less<>> known;
  auto found = known.find(source);
  if (found == known.end()) {
    try {
      found = known.emplace(source, std::make_shared<const NamedGraph>(graph_from(std::string(source)))).first;
    } catch (const InputError& error) {
      found = known.emplace(source, error).first;
    }
  }
  if (const auto* error = std::get_if<InputError>(&found->second)) throw *error;
  return std::get<0>(found->second);
}

std::string json_of(const NamedGraph& named) {
  std::string text = members_of_the_model(named.graph);
  if (!named.graph.positions.empty()) text += R"(,"positions":)" + json_rows(named.graph.positions);
  if (!named.file.empty()) text += R"(,"file":)" + json_string(named.file);
  return "{" + text + "}";
}

std::string fingerprint_of(const Graph& graph) {
  const std::string text = members_of_the_model(graph);
  boost::crc_32_type crc;
  crc.process_bytes(text.data(), text.size());
  return fmt::format("{:08x} ({} sites, {} links, {} plaquettes)", crc.checksum(), graph.sites, graph.links.size(),
                     graph.plaquettes.size());
}

}  // namespace dualym::hamiltonian
