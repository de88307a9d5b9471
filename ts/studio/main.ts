import { keepWork } from './kept/keeper.js';
import { keepOffline } from './offline/register.js';
import { mountDownload } from './panels/download.js';
import { mountFileInput } from './panels/file-input.js';
import { mountFile } from './panels/file.js';
import { mountKept } from './panels/kept.js';
import { mountOptions } from './panels/options.js';
import { mountQuestion } from './panels/question.js';
import { mountRecords } from './panels/records.js';
import { mountResult } from './panels/result.js';
import { mountRunBar } from './panels/run-bar.js';
import { mountTask } from './panels/task.js';
import { mountWelcome } from './panels/welcome.js';
import { mountConvergencePlots } from './plots/convergence.js';
import { mountDictionary } from './plots/dictionary.js';
import { mountPointPlot } from './plots/point.js';
import { createStudio } from './state.js';
import { mountColumns } from './table/columns.js';
import { mountLines } from './table/lines.js';
import { mountRows } from './table/rows.js';
import { mountMessages } from './ui/messages.js';
import { mountTheme } from './ui/theme.js';
import { mountDisplay } from './viewer/display.js';
import { mountFrames } from './viewer/frames.js';
import { mountGapProfile } from './viewer/gap-profile.js';
import { mountLook } from './viewer/look.js';
import { mountPlayback } from './viewer/playback.js';
import { mountSliders } from './viewer/sliders.js';
import { mountTools } from './viewer/tools.js';
import { mountViewer } from './viewer/viewer.js';

const studio = createStudio();

mountMessages(studio);
mountTheme(studio);
mountFileInput(studio);
mountQuestion(studio);

mountFile(studio);
mountRecords(studio);
mountTask(studio);
mountOptions(studio);
mountRunBar(studio);

mountDisplay(studio);
mountLook(studio);
mountTools(studio);
mountViewer(studio);
mountFrames(studio);
mountSliders(studio);
mountPlayback(studio);
mountGapProfile(studio);

mountColumns(studio);
mountLines(studio);
mountRows(studio);

mountPointPlot(studio);
mountResult(studio);
mountDownload(studio);
mountConvergencePlots(studio);
mountDictionary(studio);

keepWork(studio);
mountKept(studio);
void mountWelcome(studio);
void keepOffline();
