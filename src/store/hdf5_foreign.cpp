// Carries what users added to a result file over to its next checkpoint.
#include <cstring>
#include <map>

#include "dualym/store/hdf5.hpp"
#include "hdf5_handle.hpp"

namespace dualym {
namespace {

struct Link {
  std::string name;
  H5L_type_t type;
  std::size_t value_bytes;
};

std::vector<Link> links_of(hid_t file, const std::string& group, bool recursive) {
  std::vector<Link> links;
  const auto collect = [](hid_t /*group*/, const char* name, const H5L_info_t* info, void* list) -> herr_t {
    static_cast<std::vector<Link>*>(list)->push_back(
        {name, info->type, info->type == H5L_TYPE_HARD ? 0 : info->u.val_size});
    return 0;
  };
  const Handle handle(H5Oopen(file, group.c_str(), H5P_DEFAULT));
  if (H5Iget_type(handle) != H5I_GROUP) return links;
  checked(recursive ? H5Lvisit(handle, H5_INDEX_NAME, H5_ITER_INC, collect, &links)
                    : H5Literate(handle, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &links));
  return links;
}

std::vector<std::string> attributes_of(hid_t object) {
  std::vector<std::string> names;
  const auto collect = [](hid_t /*object*/, const char* name, const H5A_info_t* /*info*/, void* list) -> herr_t {
    static_cast<std::vector<std::string>*>(list)->emplace_back(name);
    return 0;
  };
  checked(H5Aiterate2(object, H5_INDEX_NAME, H5_ITER_INC, nullptr, collect, &names));
  return names;
}

hobj_ref_t identity(hid_t file, const std::string& path) {
  hobj_ref_t reference{};
  checked(H5Rcreate(&reference, file, path.c_str(), H5R_OBJECT, -1));
  return reference;
}

class ForeignCopy {
 public:
  ForeignCopy(hid_t from, hid_t to, const std::function<bool(const std::string&)>& ours)
      : from_(from), to_(to), ours_(ours) {}

  void run() {
    survey("/");
    for (const auto& [group, link] : foreign_) copy_link(group, link);
    for (const auto& [reference, paths] : objects_) copy_attributes(paths.from, paths.to);
  }

 private:
  struct Paths {
    std::string from;
    std::string to;
  };

  /// Walks our own groups and datasets, and lists the links among them that are not ours.
  void survey(const std::string& path) {
    if (path != "/" && !link_exists(to_, path))
      Handle(H5Gcreate2(to_, path.c_str(), H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    objects_.emplace(identity(from_, path), Paths{path, path});
    const std::string prefix = path == "/" ? path : path + "/";
    for (const Link& link : links_of(from_, path, false)) {
      if (!ours_(prefix + link.name)) {
        foreign_.emplace_back(prefix, link);
      } else if (link_exists(to_, prefix + link.name) || !links_of(from_, prefix + link.name, false).empty()) {
        survey(prefix + link.name);
      }
    }
  }

  void copy_link(const std::string& prefix, const Link& link) {
    const std::string from = prefix + link.name;
    std::string name = link.name;
    while (link_exists(to_, prefix + name)) name.insert(0, "user_");  // a newer format has taken the name
    const std::string to = prefix + name;
    if (link.type != H5L_TYPE_HARD) {
      std::vector<char> value(link.value_bytes + 1);
      checked(H5Lget_val(from_, from.c_str(), value.data(), link.value_bytes, H5P_DEFAULT));
      checked(link.type == H5L_TYPE_SOFT
                  ? H5Lcreate_soft(value.data(), to_, to.c_str(), H5P_DEFAULT, H5P_DEFAULT)
                  : H5Lcreate_ud(to_, to.c_str(), link.type, value.data(), link.value_bytes, H5P_DEFAULT, H5P_DEFAULT));
    } else if (const auto [known, added] = objects_.emplace(identity(from_, from), Paths{from, to}); !added) {
      checked(H5Lcreate_hard(to_, known->second.to.c_str(), to_, to.c_str(), H5P_DEFAULT, H5P_DEFAULT));
    } else {
      const Handle options(H5Pcreate(H5P_OBJECT_COPY));
      checked(H5Pset_copy_object(options, H5O_COPY_WITHOUT_ATTR_FLAG));
      checked(H5Ocopy(from_, from.c_str(), to_, to.c_str(), options, H5P_DEFAULT));
      for (const Link& inner : links_of(from_, from, true)) {
        const std::string tail = "/" + inner.name;
        if (inner.type == H5L_TYPE_HARD) objects_.emplace(identity(from_, from + tail), Paths{from + tail, to + tail});
      }
    }
  }

  void copy_attributes(const std::string& from, const std::string& to) {
    const Handle source(H5Oopen(from_, from.c_str(), H5P_DEFAULT));
    for (std::string name : attributes_of(source)) {
      if (from == "/" && ours_("@" + name)) continue;
      const Handle attribute(H5Aopen(source, name.c_str(), H5P_DEFAULT));
      const Handle type(H5Tcopy(Handle(H5Aget_type(attribute))));
      const Handle space(H5Aget_space(attribute));
      const Handle target(H5Oopen(to_, to.c_str(), H5P_DEFAULT));
      while (checked(H5Aexists(target, name.c_str())) > 0) name.insert(0, "user_");
      const Handle copy(H5Acreate2(target, name.c_str(), type, space, H5P_DEFAULT, H5P_DEFAULT));
      const std::size_t count = checked(H5Sget_simple_extent_npoints(space));
      if (count == 0) continue;
      std::vector<char> values(count * H5Tget_size(type));
      checked(H5Aread(attribute, type, values.data()));
      redirect(type, values.data(), count);
      checked(H5Awrite(copy, type, values.data()));
      H5Dvlen_reclaim(type, space, H5P_DEFAULT, values.data());
    }
  }

  /// Makes the object references among some values, such as those of dimension scales, point into the new file.
  void redirect(hid_t type, char* values, std::size_t count) {
    const H5T_class_t kind = H5Tget_class(type);
    for (char* value = values; count-- > 0; value += H5Tget_size(type)) {
      if (kind == H5T_REFERENCE) {
        hobj_ref_t reference{};
        std::memcpy(&reference, value, sizeof reference);
        std::memset(value, 0, H5Tget_size(type));
        if (H5Tequal(type, H5T_STD_REF_OBJ) <= 0 || !objects_.contains(reference)) continue;
        reference = identity(to_, objects_.at(reference).to);
        std::memcpy(value, &reference, sizeof reference);
      } else if (kind == H5T_VLEN) {
        hvl_t list{};
        std::memcpy(&list, value, sizeof list);
        redirect(Handle(H5Tget_super(type)), static_cast<char*>(list.p), list.len);
      } else if (kind == H5T_COMPOUND) {
        for (int member = 0; member < H5Tget_nmembers(type); ++member) {
          redirect(Handle(H5Tget_member_type(type, member)), value + H5Tget_member_offset(type, member), 1);
        }
      }
    }
  }

  hid_t from_;
  hid_t to_;
  const std::function<bool(const std::string&)>& ours_;
  std::map<hobj_ref_t, Paths> objects_;  ///< of the older file that the newer has too
  std::vector<std::pair<std::string, Link>> foreign_;
};

}  // namespace

void Hdf5File::copy_foreign(const Hdf5File& older, const std::function<bool(const std::string&)>& ours) {
  ForeignCopy(older.file_, file_, ours).run();
}

}  // namespace dualym
