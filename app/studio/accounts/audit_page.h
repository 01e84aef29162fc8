#pragma once

#include <stop_token>

#include "app/studio/accounts/station_records_page.h"
#include "monitor/historian/audit_trail.h"

class QComboBox;
class QTreeView;

namespace bumpless {

/// The connected station's audit trail, newest first.
class AuditPage : public StationRecordsPage {
    Q_OBJECT

public:
    explicit AuditPage(Session& session);
    ~AuditPage() override { stop_.request_stop(); }

private:
    class Rows;

    Errand fetch() override;
    void clear() override;
    void filter();
    void describeSelection();
    void askToExport();

    Rows* rows_;
    QTreeView* table_;
    QComboBox *period_, *action_;
    QLineEdit* search_;
    Notice* footer_;
    std::vector<client::AuditTrail::Entry> entries_;
    std::stop_source stop_;
};

}  // namespace bumpless
