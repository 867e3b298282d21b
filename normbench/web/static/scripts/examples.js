// Model-written texts that imitate old spelling and clinical notes.

export const NOTE = `Patient with a history of hypertension and asthma, seen for chest pain and shortness of breath.
No fever, no cough. Reports headache and nausea since starting metformin.
Plan: continue aspirin and lisinopril. Rule out myocardial infarction.`;

const HISTORICAL = {
  en: `Right worſhipfull and my verie louing freind,

I haue receiued your letter, wch came vnto my handes vpon Tuesday laſt, and doe giue you heartie thankes for the bookes you ſent. I my selfe haue beene ſicke theſe three weekes, but am now ſomewhat amended.

The corne is all gathered, and it shalbe ſolde at the next faire if the price be reaſonable. I pray you commend mee to your good wife, and bid her ſend word howe the children doe.`,
  de: "Vnd es iſt zu wiſſen, daß diſes Kraut vil Tugent hat vnnd wol thut, ſo man es mit Waſſer ſeudt.",
  es: "Dixo que auia venido a la çiudad, y que quando vuiesse tiempo escriuiria a su muger.",
  fr: "Il eſtoit vne fois vn Roy qui auoit trois enfans, & qui ne ſçauoit point leur aage.",
  hu: "Az ember ki mene az mezöre, es latta hogy az nap fel iöt vala, es nagy örömmel haza tere.",
  is: "Eg hefi nu sagt ydur þad sem eg vissi, og hann for heim til sijn um kvölldid.",
  pt: "Receby a carta de vossa merce, e folguey muyto de saber que elle estaua com saude.",
  sl: "Kadar je on is hiſhe priſhal, je vidil veliku ludy, inu je k' nym govuril.",
  sv: "Thet war en man som hafwer sagt, at han icke wille gifwa hwad han effter lagen war skyldigh.",
};

const CLINICAL = {
  en: `67 yo pt with hx of HTN and COPD, c/o SOB and chest pian x2d.
BP 150/90, HR 96. Denies fevr or vomitting.

Plan
-continue lisinopril 10 mg
-f/u in 2 wks if symtoms persist`,
  hu: "A beteg mellkasi fájdalomra panaszkodik, lázat nem észlet. RR 140/90. Dg: hypertonia. Konrtoll 2 hét múlva.",
  sv: "Pat inkommer med bröstsmärta och andfådhet sedan igår. Bltr 150/90. Ingen febber. Åb om 2 veckor.",
};

export const exampleFor = (model) => (model.task === "clinical" ? CLINICAL : HISTORICAL)[model.language];
