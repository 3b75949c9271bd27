note: About the file
parts:
  atlas:
    missions: [28f8739eeecf0f1b5591]
    paper: null
  controller:
    missions: [30fd2b15222743742312]
    paper: null
  gp:
    missions: [73bd8b545e6c942cf607]
    paper: null
  local:
    missions: [d9f6f6ac7edc6f344548]
    paper: null
  none:
    missions: [93440ac9632b696ee24b]
    paper: null
  note: ''
settings:
  atlas:
    missions: [979a23bdf2ac577494bb, 3e7ae6359fce8178d7a7]
    paper: null
  gp-texplore:
    missions: [91ba89c78543df12de82, 3b2f043d9ecc03205e25]
    paper: null
  intact:
    missions: [c11722eda383816c0d72, e35f4da0c47e931b2234]
    paper: 15.0
  mcts:
    missions: [47c99211ec06b49f6090, 4510f2b4aa6b4e8e94df]
    paper: null
  note: About the scenario
  rte:
    missions: [fdfd99300216ec40a2a8, 77e91f3930a6f6733677]
    paper: 20.0
title: Every key
