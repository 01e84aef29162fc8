#pragma once

#include <memory>

namespace bumpless {

/// As std::optional, but as small as a pointer. Most nodes of a tree lack most parts, and there are millions of them.
template <class T>
class Boxed {
public:
    Boxed() = default;
    Boxed(T value) : value_(std::make_unique<T>(std::move(value))) {}
    Boxed(const Boxed& other) : value_(other ? std::make_unique<T>(*other) : nullptr) {}
    Boxed(Boxed&&) noexcept = default;
    Boxed& operator=(Boxed other) noexcept {
        value_.swap(other.value_);
        return *this;
    }

    explicit operator bool() const { return value_ != nullptr; }
    const T& operator*() const { return *value_; }
    const T* operator->() const { return value_.get(); }
    /// The value, which is made if there is none.
    T& edit() { return *(value_ ? value_ : value_ = std::make_unique<T>()); }

private:
    std::unique_ptr<T> value_;
};

}  // namespace bumpless
