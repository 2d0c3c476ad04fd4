# Append only: the position is stored on devices.
- {key: lfp, family: lithium, nominal_v: 3.2, ceiling_v: 3.80, floor_v: 2.0, dead_v: 1.5, hottest_c: 65,
   text: {en: LiFePO4, es: LiFePO4, pt-BR: LiFePO4}}
- {key: nmc, family: lithium, nominal_v: 3.7, ceiling_v: 4.35, floor_v: 2.5, dead_v: 2.0, hottest_c: 65,
   text: {en: Lithium-ion (NMC), es: Ion de litio (NMC), pt-BR: Íon de lítio (NMC)}}
- {key: nca, family: lithium, nominal_v: 3.6, ceiling_v: 4.35, floor_v: 2.5, dead_v: 2.0, hottest_c: 65,
   text: {en: Lithium-ion (NCA), es: Ion de litio (NCA), pt-BR: Íon de lítio (NCA)}}
- {key: lto, family: lithium, nominal_v: 2.3, ceiling_v: 2.95, floor_v: 1.5, dead_v: 0.8, hottest_c: 65,
   text: {en: Lithium titanate (LTO), es: Titanato de litio (LTO), pt-BR: Titanato de lítio (LTO)}}
- {key: sodium_ion, family: sodium, nominal_v: 3.1, ceiling_v: 4.15, floor_v: 1.4, dead_v: 0.5, hottest_c: 65,
   text: {en: Sodium-ion, es: Ion de sodio, pt-BR: Íon de sódio}}
- {key: sodium_nickel_chloride, family: molten_salt, nominal_v: 2.58, ceiling_v: 2.90, floor_v: 1.7, dead_v: 1.0,
   hottest_c: 350,
   text: {en: Sodium nickel chloride, es: Sodio-cloruro de níquel, pt-BR: Sódio-cloreto de níquel}}
- {key: lead_acid_flooded, family: lead_acid, nominal_v: 2.0, ceiling_v: 2.80, floor_v: 1.6, dead_v: 0.5, hottest_c: 60,
   text: {en: Lead-acid (flooded), es: Plomo-ácido (abierta), pt-BR: Chumbo-ácido (ventilada)}}
- {key: lead_acid_agm, family: lead_acid, nominal_v: 2.0, ceiling_v: 2.65, floor_v: 1.6, dead_v: 0.5, hottest_c: 60,
   text: {en: Lead-acid (AGM), es: Plomo-ácido (AGM), pt-BR: Chumbo-ácido (AGM)}}
- {key: lead_acid_gel, family: lead_acid, nominal_v: 2.0, ceiling_v: 2.65, floor_v: 1.6, dead_v: 0.5, hottest_c: 60,
   text: {en: Lead-acid (gel), es: Plomo-ácido (gel), pt-BR: Chumbo-ácido (gel)}}
