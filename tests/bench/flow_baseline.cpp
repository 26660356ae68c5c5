// flow_baseline FEATURES IMAGE...: the CPU milliseconds for each frame of the least that a tracker on OpenCV
// does, which are corners, optical flow there and back, and an essential matrix. It shows how fast this
// computer is at such work just now.
#include <ctime>
#include <fstream>
#include <iostream>
#include <opencv2/calib3d.hpp>
#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>
#include <span>

#include "recording/image_decoder.hpp"

namespace {

cv::Mat read_grey(const char* name) {
  std::ifstream file(name, std::ios::binary);
  const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
  reckon::Frame frame;
  const std::string cause = reckon::ImageDecoder(reckon::ImageDecoder::Channels::grey).decode(bytes, frame);
  if (!cause.empty()) throw std::runtime_error(name + (": " + cause));
  return cv::Mat(frame.height, frame.width, CV_8U, frame.buffer.data()).clone();
}

void follow(const cv::Mat& before, const cv::Mat& now, int features) {
  std::vector<cv::Point2f> from;
  std::vector<cv::Point2f> to;
  std::vector<cv::Point2f> back;
  std::vector<std::uint8_t> found;
  cv::goodFeaturesToTrack(before, from, features, 0.01, 10);
  cv::calcOpticalFlowPyrLK(before, now, from, to, found, cv::noArray());
  cv::calcOpticalFlowPyrLK(now, before, to, back, found, cv::noArray());
  cv::findEssentialMat(from, to, now.cols, {now.cols / 2.0, now.rows / 2.0});
}

}  // namespace

int main(int count, char** words) try {
  const std::span arguments(words, count);
  if (count < 4) throw std::runtime_error("usage: flow_baseline FEATURES IMAGE...");
  cv::setNumThreads(0);
  cv::Mat before = read_grey(arguments[2]);
  std::clock_t spent = 0;
  for (const char* name : arguments.subspan(3)) {
    const cv::Mat now = read_grey(name);
    const std::clock_t begun = std::clock();
    follow(before, now, std::stoi(arguments[1]));
    spent += std::clock() - begun;
    before = now;
  }
  std::cout << 1e3 * static_cast<double>(spent) / CLOCKS_PER_SEC / (count - 3) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
