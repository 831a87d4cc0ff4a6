#include "apps/cli/serve.hpp"

#include <fmt/core.h>
#include <httplib.h>

#include <filesystem>

#include "driftlab/core/input_error.hpp"

namespace driftlab {
namespace {

namespace fs = std::filesystem;

constexpr const char* kLoopback = "127.0.0.1";

fs::path site_beside(const std::string& program) {
  std::error_code no_proc;
  const fs::path own = fs::read_symlink("/proc/self/exe", no_proc);
  const fs::path folder = (no_proc ? fs::absolute(program) : own).parent_path();
  // In an archive it lies beside the program, and in a build beside its folder.
  return fs::exists(folder / "site", no_proc) ? folder / "site" : folder.parent_path() / "site";
}

}  // namespace

void serve_site(const std::string& folder, int port, const std::string& program) {
  const fs::path site = folder.empty() ? site_beside(program) : fs::path(folder);
  std::error_code unreadable;
  if (!fs::is_regular_file(site / "index.html", unreadable))
    throw InputError(site.string(), "there is no site here", "Name the folder that holds index.html");
  for (int tried = port > 0 ? port : 8000; tried <= (port > 0 ? port : 8099); ++tried) {
    httplib::Server server;
    // The library's default would share a port with another server, in place of failing.
    server.set_socket_options([](socket_t socket) {
      const int on = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    });
    server.set_mount_point("/", site.string());
    if (!server.bind_to_port(kLoopback, tried)) continue;
    fmt::print("Driftlab is at http://{}:{}/  (Ctrl+C stops it)\n", kLoopback, tried);
    std::fflush(stdout);
    server.listen_after_bind();
    return;
  }
  throw InputError(fmt::format("port {}", port > 0 ? port : 8000), "it is in use, or not allowed",
                   "Choose another with --port");
}

}  // namespace driftlab
