// Carries what users added to a result file over to its next checkpoint.

#include <cstddef>
#include <deque>
#include <functional>
#include <map>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "dualym/engine/store/hdf5.hpp"
#include "hdf5_references.hpp"

namespace dualym {
namespace {

struct Link {
  std::string name;
  H5L_type_t type;
  std::size_t value_bytes;
};

/// Whether an object remembers the order of its links or its attributes, as h5py's track_order asks.
struct Tracking {
  unsigned links = 0;
  unsigned attributes = 0;

  explicit Tracking(hid_t object) {
    const H5I_type_t kind = H5Iget_type(object);
    if (kind != H5I_GROUP && kind != H5I_DATASET) return;
    const Handle properties(kind == H5I_GROUP ? H5Gget_create_plist(object) : H5Dget_create_plist(object));
    if (kind == H5I_GROUP) checked(H5Pget_link_creation_order(properties, &links));
    checked(H5Pget_attr_creation_order(properties, &attributes));
  }
};

H5_index_t index_for(unsigned tracking) { return tracking != 0 ? H5_INDEX_CRT_ORDER : H5_INDEX_NAME; }

void create_group_like(hid_t original, hid_t file, const std::string& path) {
  const Tracking tracking(original);
  const Handle properties(H5Pcreate(H5P_GROUP_CREATE));
  checked(H5Pset_link_creation_order(properties, tracking.links));
  checked(H5Pset_attr_creation_order(properties, tracking.attributes));
  const Handle group(H5Gcreate2(file, path.c_str(), H5P_DEFAULT, properties, H5P_DEFAULT));
}

std::vector<Link> links_of(hid_t file, const std::string& group) {
  std::vector<Link> links;
  const auto collect = [](hid_t /*group*/, const char* name, const H5L_info_t* info, void* list) -> herr_t {
    static_cast<std::vector<Link>*>(list)->push_back(
        {name, info->type, info->type == H5L_TYPE_HARD ? 0 : info->u.val_size});
    return 0;
  };
  const Handle handle(H5Oopen(file, group.c_str(), H5P_DEFAULT));
  if (H5Iget_type(handle) != H5I_GROUP) return links;
  checked(H5Literate(handle, index_for(Tracking(handle).links), H5_ITER_INC, nullptr, collect, &links));
  return links;
}

struct AttributeList {
  std::vector<std::string> names;
  bool whole = true;  ///< this HDF5 could decode them all
};

// To sort attributes, HDF5 decodes them all. In their native order it decodes one at a time, if the object has more
// than eight, so the walk can go on past one of a newer type.
AttributeList attributes_of(hid_t object) {
  constexpr int kMostFailures = 1000;
  AttributeList list;
  const auto collect = [](hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* names) -> herr_t {
    static_cast<std::vector<std::string>*>(names)->emplace_back(name);
    return 0;
  };
  if (H5Aiterate2(object, index_for(Tracking(object).attributes), H5_ITER_INC, nullptr, collect, &list.names) >= 0)
    return list;
  list = {.whole = false};
  for (int failures = 0; failures < kMostFailures; ++failures) {
    hsize_t next = list.names.size() + failures;
    if (H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_NATIVE, &next, collect, &list.names) >= 0) break;
  }
  return list;
}

hobj_ref_t identity(hid_t file, const std::string& path) {
  hobj_ref_t reference{};
  checked(H5Rcreate(&reference, file, path.c_str(), H5R_OBJECT, -1));
  return reference;
}

/// HDF5 must unpack such data to copy them, and some releases crash if they lack the filter.
void check_filters(hid_t dataset) {
  const Handle type(H5Dget_type(dataset));
  if (!type_holds(type, H5T_VLEN) && !type_holds(type, H5T_REFERENCE)) return;
  const Handle layout(H5Dget_create_plist(dataset));
  for (int k = 0; k < H5Pget_nfilters(layout); ++k) {
    const H5Z_filter_t filter = H5Pget_filter2(layout, k, nullptr, nullptr, nullptr, 0, nullptr, nullptr);
    if (H5Zfilter_avail(filter) <= 0) throw std::runtime_error("this HDF5 lacks its filter " + std::to_string(filter));
  }
}

class ForeignCopy {
 public:
  ForeignCopy(hid_t from, hid_t to, const std::function<bool(const std::string&)>& ours, std::string spare)
      : from_(from), to_(to), ours_(ours), spare_(std::move(spare)) {}

  std::vector<std::string> run() {
    survey("/");
    while (!foreign_.empty()) {  // a group adds its own links
      const auto [parent, link] = std::move(foreign_.front());
      foreign_.pop_front();
      copy_link(parent, link);
    }
    for (const Paths& paths : with_references_) attempt(paths.from, [&] { copy_references(paths); });
    for (const auto& object : objects_) attempt(object.second.from, [&] { copy_attributes(object.second); });
    return losses_;
  }

 private:
  struct Paths {
    std::string from;
    std::string to;
  };

  /// One failure leaves the rest to be copied.
  template <class Work>
  bool attempt(const std::string& what, Work work) {
    try {
      work();
      return true;
    } catch (const std::exception& error) {
      losses_.push_back(what + ": " + error.what());
      return false;
    }
  }

  /// Walks our own groups and datasets, and lists the links among them that are not ours.
  void survey(const std::string& path) {
    if (path != "/" && !link_exists(to_, path))
      Handle(H5Gcreate2(to_, path.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    objects_.emplace(identity(from_, path), Paths{path, path});
    const std::string prefix = path == "/" ? path : path + "/";
    for (const Link& link : links_of(from_, path)) {
      if (!ours_(prefix + link.name)) {
        foreign_.emplace_back(Paths{prefix, prefix}, link);
      } else if (link_exists(to_, prefix + link.name) || !links_of(from_, prefix + link.name).empty()) {
        survey(prefix + link.name);
      }
    }
  }

  /// The parent's paths end in a slash.
  void copy_link(const Paths& parent, const Link& link) {
    std::string name = link.name;
    while (link_exists(to_, parent.to + name)) name.insert(0, "user_");  // a newer format has taken the name
    const Paths paths{parent.from + link.name, parent.to + name};
    if (attempt(paths.from, [&] { link.type == H5L_TYPE_HARD ? copy_object(paths) : copy_pointer(paths, link); }))
      return;
    H5Lcreate_external(spare_.c_str(), paths.from.c_str(), to_, paths.to.c_str(), H5P_DEFAULT, H5P_DEFAULT);
  }

  void copy_pointer(const Paths& paths, const Link& link) const {
    std::vector<char> value(link.value_bytes + 1);
    checked(H5Lget_val(from_, paths.from.c_str(), value.data(), link.value_bytes, H5P_DEFAULT));
    checked(link.type == H5L_TYPE_SOFT ? H5Lcreate_soft(value.data(), to_, paths.to.c_str(), H5P_DEFAULT, H5P_DEFAULT)
                                       : H5Lcreate_ud(to_, paths.to.c_str(), link.type, value.data(), link.value_bytes,
                                                      H5P_DEFAULT, H5P_DEFAULT));
  }

  void copy_object(const Paths& paths) {
    const hobj_ref_t own = identity(from_, paths.from);
    if (objects_.contains(own)) {
      checked(H5Lcreate_hard(to_, objects_.at(own).to.c_str(), to_, paths.to.c_str(), H5P_DEFAULT, H5P_DEFAULT));
      return;
    }
    const Handle object(H5Oopen(from_, paths.from.c_str(), H5P_DEFAULT));
    if (H5Iget_type(object) == H5I_GROUP) {
      create_group_like(object, to_, paths.to);
      for (const Link& link : links_of(from_, paths.from))
        foreign_.emplace_back(Paths{paths.from + "/", paths.to + "/"}, link);
    } else {
      const bool dataset = H5Iget_type(object) == H5I_DATASET;
      if (dataset) check_filters(object);
      const Handle options(H5Pcreate(H5P_OBJECT_COPY));
      checked(H5Pset_copy_object(options, H5O_COPY_WITHOUT_ATTR_FLAG));
      checked(H5Ocopy(from_, paths.from.c_str(), to_, paths.to.c_str(), options, H5P_DEFAULT));
      if (dataset && type_holds(Handle(H5Dget_type(object)), H5T_REFERENCE)) with_references_.push_back(paths);
    }
    objects_.emplace(own, paths);
  }

  /// Passes all the values of a type and space from read(buffer) to write(buffer).
  template <class Read, class Write>
  void copy_values(hid_t type, hid_t space, Read read, Write write) const {
    const std::size_t count = checked(H5Sget_simple_extent_npoints(space));
    if (count == 0) return;
    const auto path_of = [&](hid_t object) {
      const auto found = objects_.find(identity(object, "."));
      if (found == objects_.end()) throw std::runtime_error("it refers to an object that is gone");
      return found->second.to;
    };
    std::vector<char> values(count * H5Tget_size(type));
    checked(read(values.data()));
    Redirection{from_, to_, path_of}.apply(type, values.data(), count);
    checked(write(values.data()));
    H5Dvlen_reclaim(type, space, H5P_DEFAULT, values.data());
  }

  void copy_references(const Paths& paths) const {
    const Handle source(H5Dopen2(from_, paths.from.c_str(), H5P_DEFAULT));
    const Handle target(H5Dopen2(to_, paths.to.c_str(), H5P_DEFAULT));
    const Handle type(H5Tcopy(Handle(H5Dget_type(source))));
    copy_values(
        type, Handle(H5Dget_space(source)),
        [&](char* values) { return H5Dread(source, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values); },
        [&](char* values) { return H5Dwrite(target, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, values); });
  }

  void copy_attributes(const Paths& paths) {
    const Handle source(H5Oopen(from_, paths.from.c_str(), H5P_DEFAULT));
    const AttributeList list = attributes_of(source);
    if (!list.whole) losses_.push_back(paths.from + ": it has an attribute of a type that this HDF5 cannot read");
    for (std::string name : list.names) {
      if (paths.from == "/" && ours_("@" + name)) continue;
      attempt(paths.from + "@" + name, [&] {
        const Handle attribute(H5Aopen(source, name.c_str(), H5P_DEFAULT));
        const Handle type(H5Tcopy(Handle(H5Aget_type(attribute))));
        const Handle space(H5Aget_space(attribute));
        const Handle target(H5Oopen(to_, paths.to.c_str(), H5P_DEFAULT));
        while (checked(H5Aexists(target, name.c_str())) > 0) name.insert(0, "user_");
        const Handle copy(H5Acreate2(target, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
        copy_values(
            type, space, [&](char* values) { return H5Aread(attribute, type, values); },
            [&](char* values) { return H5Awrite(copy, type, values); });
      });
    }
  }

  hid_t from_;
  hid_t to_;
  const std::function<bool(const std::string&)>& ours_;
  std::string spare_;
  std::map<hobj_ref_t, Paths> objects_;  ///< of the older file that the newer has too
  std::deque<std::pair<Paths, Link>> foreign_;
  std::vector<Paths> with_references_;
  std::vector<std::string> losses_;
};

}  // namespace

std::vector<std::string> Hdf5File::copy_foreign(const Hdf5File& older,
                                                const std::function<bool(const std::string&)>& ours,
                                                const std::string& spare) {
  return ForeignCopy(older.file_, file_, ours, spare).run();
}

}  // namespace dualym
