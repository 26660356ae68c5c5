#include "station/server.hpp"

#include <arpa/inet.h>
#include <fmt/format.h>
#include <httplib.h>

#include <nlohmann/json.hpp>

#include "common/number_text.hpp"
#include "station/assets.hpp"
#include "station/command_json.hpp"
#include "station/describe.hpp"
#include "station/fleet.hpp"

namespace reckon::station {
namespace {

using httplib::Request;
using httplib::Response;
using Routing = httplib::Server::HandlerResponse;

constexpr std::size_t kMaxBodyBytes = 4096;
constexpr const char* kBinary = "application/octet-stream";
constexpr const char* kContentPolicy =
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

void refuse(Response& response, int status, const std::string& cause) {
  response.status = status;
  response.set_content(cause, "text/plain; charset=utf-8");
}

const char* media_type(std::string_view path) {
  if (path.ends_with(".js")) return "text/javascript; charset=utf-8";
  if (path.ends_with(".css")) return "text/css; charset=utf-8";
  if (path.ends_with(".svg")) return "image/svg+xml";
  return "text/html; charset=utf-8";
}

std::size_t count_in(const std::string& text) {
  return static_cast<std::size_t>(std::clamp<std::int64_t>(parse_integer(text).value_or(0), 0, 1 << 30));
}

/// Of a recording; its end if none is asked for.
double time_asked_s(const Request& request) {
  const double at_s = parse_double(request.get_param_value("at")).value_or(NAN);
  return std::isnan(at_s) ? HUGE_VAL : at_s;
}

/// Runs before a request's body is read.
Routing screen(const Guard& guard, const Request& request, Response& response) {
  // The library has no switch for these two. It would spend seconds of Brotli on each load of the page, and
  // cut a range out of any answer. The request is its own variable, and only lent as const.
  auto& lent = const_cast<Request&>(request);
  lent.headers.erase("Accept-Encoding");
  lent.ranges.clear();

  const auto objection =
      guard.objection({request.get_header_value("Host"), request.get_header_value("Origin"),
                       request.get_header_value("Sec-Fetch-Site"), request.get_header_value("Authorization"),
                       request.path.starts_with("/api/")});
  if (objection) {
    refuse(response, 403, *objection);
    return Routing::Handled;
  }
  if (request.method == "GET" || request.method == "HEAD") return Routing::Unhandled;
  if (request.method != "POST") {
    refuse(response, 405, "only GET and POST are answered");
  } else if (!request.get_header_value("Content-Type").starts_with("application/json")) {
    // No form can send this type, and no other site's script without asking first.
    refuse(response, 415, "a command is sent as application/json");
  } else if (!request.has_header("Content-Length") || request.has_header("Transfer-Encoding") ||
             request.has_header("Content-Encoding")) {
    // The library's limit on size holds only for a plain body.
    refuse(response, 411, "a command is sent whole, with its Content-Length");
  } else {
    return Routing::Unhandled;
  }
  return Routing::Handled;
}

void serve_asset(const Request& request, Response& response) {
  const std::string path = request.path == "/" ? "/index.html" : request.path;
  const auto asset = find_asset(path);
  if (!asset) return refuse(response, 404, "there is no such page");
  response.set_content(asset->data(), asset->size(), media_type(path));
}

void serve_picture(Source& vehicle, const Request& request, Response& response) {
  const std::string picture = vehicle.picture(time_asked_s(request));
  if (picture.empty()) return refuse(response, 404, "there is no picture");
  response.set_content(picture, kBinary);
}

void serve_table(Source& vehicle, const Request& request, Response& response) {
  const auto batch = vehicle.batch(request.matches[2].str(), count_in(request.get_param_value("edition")),
                                   count_in(request.get_param_value("first")));
  if (!batch) return refuse(response, 404, "there is no such table");
  response.set_content(*batch, kBinary);
}

void serve_command(Source& vehicle, const Request& request, Response& response) {
  try {
    const auto id = vehicle.send(parse_command(request.body));
    if (!id) return refuse(response, 409, "this vehicle has no link that carries commands");
    response.status = 202;
    response.set_content(json_text({{"id", *id}}), "application/json");
  } catch (const InputError& error) {
    refuse(response, 400, error.what());
  }
}

void add_routes(httplib::Server& http, const Fleet& fleet) {
  const auto of_vehicle = [&fleet](void (*serve)(Source&, const Request&, Response&)) {
    return [&fleet, serve](const Request& request, Response& response) {
      const auto vehicle = fleet.vehicle(count_in(request.matches[1].str()));
      if (!vehicle) return refuse(response, 404, "there is no such vehicle");
      serve(*vehicle, request, response);
    };
  };
  http.Get("/api/1/state", [&fleet](const Request& request, Response& response) {
    const Json state = fleet.state(count_in(request.get_param_value("vehicle")), time_asked_s(request));
    response.set_content(json_text(state), "application/json");
  });
  // Each repetition is bounded, since std::regex recurses for every character.
  http.Get(R"(/api/1/vehicles/(\d{1,6})/picture)", of_vehicle(serve_picture));
  http.Get(R"(/api/1/vehicles/(\d{1,6})/tables/([a-z]{1,20}))", of_vehicle(serve_table));
  http.Post(R"(/api/1/vehicles/(\d{1,6})/commands)", httplib::Server::Handler(of_vehicle(serve_command)));
  http.Get("/.{0,100}", serve_asset);
}

std::pair<std::string, int> parse_listen(const std::string& text) {
  const std::size_t colon = text.find(':');
  const std::string host = text.substr(0, colon);
  const std::int64_t port =
      colon == std::string::npos ? -1 : parse_integer(text.substr(colon + 1)).value_or(-1);
  if (in_addr parsed{}; ::inet_pton(AF_INET, host.c_str(), &parsed) != 1 || port < 0 || port > 65535) {
    throw InputError("--listen", 0,
                     "expected ADDRESS:PORT with a numeric IPv4 address, found " + in_quotes(text));
  }
  return {host, static_cast<int>(port)};
}

/// Returns the port that it got.
int bind_http(httplib::Server& http, const std::string& host, int port) {
  const auto listener = std::make_shared<int>(-1);
  // The library's SO_REUSEPORT would let a second station share the port, and take half of the requests.
  http.set_socket_options([listener](int socket) {
    const int on = 1;
    ::setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof(on));
    *listener = socket;
  });
  const int bound = port == 0 ? http.bind_to_any_port(host) : http.bind_to_port(host, port) ? port : -1;
  if (bound < 0) {
    throw std::runtime_error(fmt::format("cannot listen on {}:{}: {}; choose another with --listen", host,
                                         port, std::generic_category().message(errno)));
  }
  // Its backlog of 5 is less than one browser opens at once.
  ::listen(*listener, 128);
  return bound;
}

}  // namespace

Server::Server(const Options& options) : http_(std::make_unique<httplib::Server>()) {
  const auto [host, port] = parse_listen(options.listen);
  guard_ = {host.starts_with("127."), options.host_names};
  if (options.token || !guard_.on_loopback) guard_.token = make_token();

  http_->set_pre_routing_handler(
      [this](const Request& request, Response& response) { return screen(guard_, request, response); });
  http_->set_default_headers({{"Content-Security-Policy", kContentPolicy},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cross-Origin-Resource-Policy", "same-origin"},
                              {"Referrer-Policy", "same-origin"},
                              {"Cache-Control", "no-store"}});
  http_->set_payload_max_length(kMaxBodyBytes);
  // On a connection that stayed open, the unread body of a refused request would pass for the next request.
  http_->set_keep_alive_max_count(1);
  http_->set_keep_alive_timeout(1);
  http_->set_tcp_nodelay(true);
  http_->new_task_queue = [] { return new httplib::ThreadPool(16); };

  address_ =
      fmt::format("http://{}:{}/", host == "0.0.0.0" ? "127.0.0.1" : host, bind_http(*http_, host, port));
  if (!guard_.token.empty()) address_ += "#token=" + guard_.token;
}

Server::~Server() = default;

Server::Serving::Serving(Server& server, const Fleet& fleet) : http_(*server.http_) {
  add_routes(http_, fleet);
  thread_ = std::jthread([this] {
    http_.listen_after_bind();
    has_ended_ = true;
  });
  // Until it runs, it would not notice a stop.
  while (!http_.is_running() && !has_ended_) std::this_thread::sleep_for(std::chrono::milliseconds(1));
}

Server::Serving::~Serving() {
  http_.stop();
}

}  // namespace reckon::station
