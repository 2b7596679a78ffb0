/** The parts of ECharts that we use. It is large, so only what draws a plot imports this. */
import { BarChart, CustomChart, HeatmapChart, LineChart } from "echarts/charts";
import {
  GridComponent,
  LegendPlainComponent,
  TitleComponent,
  TooltipComponent,
  VisualMapComponent,
} from "echarts/components";
import { init, use } from "echarts/core";
import { SVGRenderer } from "echarts/renderers";

use([BarChart, CustomChart, HeatmapChart, LineChart, SVGRenderer]);
use([GridComponent, LegendPlainComponent, TitleComponent, TooltipComponent, VisualMapComponent]);

export const createChart = init;
