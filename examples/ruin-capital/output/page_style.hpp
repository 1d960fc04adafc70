// The page's style sheet.
#pragma once

#include <string_view>

namespace ruin_capital {

inline constexpr std::string_view page_style = R"(
*{box-sizing:border-box}
body{max-width:1020px;margin:0 auto;padding:44px 32px;background:#fff;color:#1d2733;
  font:16px/1.5 Helvetica,Arial,sans-serif;font-variant-numeric:tabular-nums;overflow-wrap:anywhere}
h1,h2,.amount{font-family:Georgia,"Times New Roman",serif;font-weight:400;color:#123a63}
h1{font-size:34px;line-height:1.2;margin:0 0 6px}
h2{font-size:23px;margin:40px 0 16px;padding-bottom:5px;border-bottom:1px solid #c9d1db;break-after:avoid}
h3{font-size:16px;margin:0 0 6px;break-after:avoid}
p{margin:0 0 12px}
header{border-bottom:3px solid #123a63;margin-bottom:24px}
header p,figcaption,footer,.aside{color:#566273;font-size:14px}
.columns{display:grid;grid-template-columns:repeat(2,minmax(0,1fr));gap:28px 36px}
.columns>*{break-inside:avoid}
.headline{background:#eff4f9;padding:22px 26px;margin-bottom:20px}
.headline h3{color:#566273;font-size:13px;letter-spacing:.06em;text-transform:uppercase;margin:0}
.headline p{margin:0}
.headline .amount{font-size:36px;line-height:1.25}
.verdict{border-left:5px solid #2f7d4f;background:#f1f8f3;padding:12px 20px;margin:-8px 0 20px}
.verdict.failed{border-color:#b3263a;background:#fcf2f3}
.verdict h3,.verdict p{margin:0}
.verdict tr:last-child>*{border:0}
.verdict.failed h3,td.failed{color:#b3263a;font-weight:700}
.verdict td p::first-letter,.checks td:last-child::first-letter{text-transform:uppercase}
.verdict th::first-letter,.checks th::first-letter{text-transform:none}
.checks td:nth-child(2){width:5em}
code{font:13.5px Menlo,Consolas,monospace}
.remedy code{background:#fff;padding:1px 4px}
figure{margin:0}
figure>svg{display:block;width:100%;height:auto;margin-bottom:6px}
figure:last-child:nth-child(odd){grid-column:1/-1;display:grid;grid-template-columns:inherit;column-gap:inherit;align-items:center}
figure:last-child:nth-child(odd) h3{grid-column:1/-1}
.scroll{overflow-x:auto;margin:12px 0 26px}
table{width:100%;border-collapse:collapse;font-size:14.5px}
th,td{padding:6px 0;border-bottom:1px solid #e4e8ed;text-align:left;vertical-align:top}
th{color:#566273;font-weight:400}
th::first-letter,li::first-letter{text-transform:uppercase}
th[scope=row]{width:10em}
.scroll th,.scroll td{text-align:right;white-space:nowrap;padding-left:14px}
.scroll th{border-bottom-color:#8792a0}
.scroll tr>:first-child{text-align:left;padding-left:0}
ul{margin:0;padding-left:20px}
li{margin-bottom:6px}
footer{margin-top:36px;padding-top:10px;border-top:1px solid #c9d1db}
@media screen and (max-width:720px){
  body{padding:24px 16px}
  h1{font-size:27px}
  .columns{grid-template-columns:minmax(0,1fr);gap:22px}
  .headline{padding:18px}
  .headline .amount{font-size:28px}
  .verdict{padding:10px 12px}
  .verdict th,.verdict td{display:block}
  .verdict th{border:0;padding-bottom:0}
  .scroll table{font-size:11px}
  .scroll th,.scroll td{padding-left:7px}
  .scroll th{white-space:normal;overflow-wrap:normal;vertical-align:bottom}
}
@media print{body{padding:0;font-size:13px;print-color-adjust:exact}}
)";

}  // namespace ruin_capital
